const SNIFF_BYTES = 512;
/** Bytes 0x80 to 0x9F. Some versions of Node decode Windows-1252 as Latin-1, which has control codes there. */
const WINDOWS_PUNCTUATION = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** Undefined if the bytes do not say. */
function markedEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return "utf-8";
  // Our text formats are mostly ASCII, so in UTF-16 most of every other byte is zero.
  const start = bytes.subarray(0, SNIFF_BYTES);
  const oddExcess = start.reduce((sum, byte, at) => (byte === 0 ? sum + (at % 2 ? 1 : -1) : sum), 0);
  if (Math.abs(oddExcess) <= start.length / 8) return undefined;
  return oddExcess > 0 ? "utf-16le" : "utf-16be";
}

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = markedEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: encoding === undefined }).decode(bytes);
  } catch {
    const codes = new Uint16Array(bytes);
    for (let at = 0; at < codes.length; at++)
      if (codes[at] >> 5 === 4) codes[at] = WINDOWS_PUNCTUATION.charCodeAt(codes[at] - 0x80);
    return new TextDecoder("utf-16le").decode(codes);
  }
}
