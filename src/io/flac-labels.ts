import { mapOfMask } from "../scene/channel-map.ts";
import type { Labelling } from "../scene/sound-layout.ts";
import { type ByteSource, fourCharacters, MAX_CHUNKS, viewOf } from "./wav/wav-header.ts";

/** By number of channels, for a file that states no mask (RFC 9639, section 9.1.3). */
const USUAL_MASKS = [0, 0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f];
const COMMENT_BLOCK = 4;
const LAST_BLOCK = 0x80;
/** In STREAMINFO, which comes first. */
const CHANNELS_BYTE = 20;

/** For the browser, which decodes FLAC but does not tell its layout. Undefined for any other file. */
export async function readFlacLabels(source: ByteSource): Promise<Labelling | undefined> {
  const start = await source.read(0, CHANNELS_BYTE + 1);
  if (fourCharacters(start, 0) !== "fLaC" || start.length <= CHANNELS_BYTE) return undefined;
  const channels = ((start[CHANNELS_BYTE] >> 1) & 7) + 1;
  let mask = USUAL_MASKS[channels];
  for (let offset = 4, blocks = 0; blocks < MAX_CHUNKS && offset + 4 <= source.size; blocks++) {
    const header = await source.read(offset, 4);
    const bytes = viewOf(header).getUint32(0) & 0xff_ffff;
    if ((header[0] & ~LAST_BLOCK) === COMMENT_BLOCK) {
      const comments = await source.read(offset + 4, bytes);
      mask = statedMask(comments) ?? mask;
      break;
    }
    if (header[0] & LAST_BLOCK) break;
    offset += 4 + bytes;
  }
  return { channels, labels: mapOfMask(mask, channels) };
}

/** A vendor's name, a count, and then each comment after its length. */
function statedMask(block: Uint8Array): number | undefined {
  const view = viewOf(block);
  for (let at = block.length < 4 ? 0 : view.getUint32(0, true) + 8; at + 4 <= block.length; ) {
    const length = view.getUint32(at, true);
    const comment = String.fromCharCode(...block.subarray(at + 4, at + 4 + Math.min(length, 64)));
    const [, digits] = /^WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x([\da-f]+)$/i.exec(comment) ?? [];
    if (digits) return Number.parseInt(digits, 16);
    at += 4 + length;
  }
  return undefined;
}
