const SNIFF_BYTES = 512;
const PIECE_BYTES = 2 ** 16;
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
  if (Math.abs(oddExcess) > start.length / 8) return oddExcess > 0 ? "utf-16le" : "utf-16be";
  // Even a long comment in another script opens with an ASCII character.
  if (bytes[0] > 0 && bytes[1] === 0) return "utf-16le";
  return bytes[0] === 0 && bytes[1] > 0 ? "utf-16be" : undefined;
}

function decodeUnicode(bytes: Uint8Array, encoding: string | undefined): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: encoding === undefined }).decode(bytes);
  } catch {
    return undefined;
  }
}

function decodeWindows(bytes: Uint8Array): string {
  const text = new TextDecoder("windows-1252").decode(bytes);
  return text.replace(/[\x80-\x9f]/g, (code) => WINDOWS_PUNCTUATION[code.charCodeAt(0) - 0x80]);
}

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. */
export const decodeText = (bytes: Uint8Array): string =>
  decodeUnicode(bytes, markedEncoding(bytes)) ?? decodeWindows(bytes);

/** The same a piece at a time, for a file that would crowd the heap as one string. */
export function* decodePieces(bytes: Uint8Array): Generator<string> {
  const encoding = markedEncoding(bytes);
  const isUtf16 = encoding?.startsWith("utf-16");
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = start + PIECE_BYTES;
    // In UTF-8, up to three bytes of the form 10xxxxxx finish a character.
    while (!isUtf16 && bytes[end] >> 6 === 2 && end < start + PIECE_BYTES + 3) end++;
    const piece = bytes.subarray(start, end);
    yield decodeUnicode(piece, encoding) ?? decodeWindows(piece);
  }
}

/** Western words seldom have two accented letters in a row. Other code pages, read as Western, have little else. */
export const mayBeOtherCodePage = (bytes: Uint8Array): boolean =>
  decodeUnicode(bytes, markedEncoding(bytes)) === undefined &&
  bytes.some((byte, at) => byte > 127 && bytes[at + 1] > 127);
