import { EarfieldError } from "../../errors.ts";
import { mapOfMask } from "../../scene/channel-map.ts";
import { fumaLabels } from "../../scene/harmonic-labels.ts";
import type { Labelling } from "../../scene/sound-layout.ts";
import {
  bytesPerFrame,
  EXTENSIBLE_FORMAT_BYTES,
  NeedsDecoder,
  parseWavFormat,
  type WavFormat,
} from "./wav-format.ts";

/** Random access to a file that may be far larger than memory. */
export interface ByteSource {
  size: number;
  /** Gives fewer bytes only at the end of the file. */
  read(offset: number, length: number): Promise<Uint8Array>;
}

export interface WavHeader extends WavFormat, Labelling {
  container: string;
  /** Where the first frame starts, in bytes. */
  dataOffset: number;
  frames: number;
  warnings: string[];
}

const CONTAINERS = ["RIFF", "RIFX", "RF64", "BW64"];
const CHUNK_HEADER_BYTES = 8;
export const MAX_CHUNKS = 1000;
/** What programs append after the sound. */
const METADATA_IDS = new Set(
  "LIST,list,id3 ,ID3 ,cue ,bext,iXML,axml,chna,smpl,inst,acid,fact,PEAK,JUNK,junk,PAD ,_PMX,DISP,cart".split(
    ",",
  ),
);
/** Room for cover art. */
const METADATA_SEARCH_BYTES = 4 * 2 ** 20;

export const fourCharacters = (bytes: Uint8Array, offset: number): string =>
  String.fromCharCode(...bytes.subarray(offset, offset + 4));
export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const isChunkId = (text: string): boolean => /^[ -~]{4}$/.test(text);

export const memorySource = (bytes: Uint8Array): ByteSource => ({
  size: bytes.length,
  read: async (offset, length) => bytes.subarray(offset, offset + length),
});

export function looksLikeWav(start: Uint8Array): boolean {
  return CONTAINERS.includes(fourCharacters(start, 0)) && fourCharacters(start, 8) === "WAVE";
}

/** Names a kind of sound file that is not WAV, from its first 12 bytes. */
export function otherSoundFormat(start: Uint8Array): string | undefined {
  const magic = fourCharacters(start, 0);
  // 0xFF 0xFE is a UTF-16 byte-order mark more often than an MPEG frame.
  if (magic.startsWith("ID3") || (start[0] === 0xff && start[1] >= 0xe0 && start[1] < 0xfe))
    return "MPEG audio";
  if (fourCharacters(start, 4) === "ftyp") return "MP4";
  return { fLaC: "FLAC", OggS: "Ogg", FORM: "AIFF", caff: "CAF", riff: "Wave64" }[magic];
}

/** Finds the format and the extent of the sound, without reading the sound. RF64 is EBU Tech 3306. */
export async function readWavHeader(source: ByteSource, name: string): Promise<WavHeader> {
  const start = await source.read(0, 12);
  if (start.length === 0) throw new EarfieldError(`${name} is empty. Give a WAV file.`);
  if (!looksLikeWav(start)) {
    const other = otherSoundFormat(start);
    throw new NeedsDecoder(`${name} is ${other ? `${other}, not WAV` : "not a WAV file"}`);
  }
  const container = fourCharacters(start, 0);
  const littleEndian = container !== "RIFX";

  let format: WavFormat | undefined;
  let data: { offset: number; bytes: number } | undefined;
  let longDataBytes: number | undefined;
  let offset = start.length;
  for (let chunks = 0; chunks < MAX_CHUNKS && !(format && data); chunks++) {
    const chunk = await source.read(offset, CHUNK_HEADER_BYTES + EXTENSIBLE_FORMAT_BYTES);
    if (chunk.length < CHUNK_HEADER_BYTES) break;
    const id = fourCharacters(chunk, 0);
    let bytes = viewOf(chunk).getUint32(4, littleEndian);
    const body = viewOf(chunk.subarray(CHUNK_HEADER_BYTES, CHUNK_HEADER_BYTES + bytes));
    offset += CHUNK_HEADER_BYTES;
    if (id === "fmt ") format = parseWavFormat(body, littleEndian, name);
    if (id === "ds64" && body.byteLength >= 16) longDataBytes = Number(body.getBigUint64(8, true));
    if (id === "data") {
      if (bytes === 0xffff_ffff) bytes = longDataBytes ?? bytes;
      data = { offset, bytes };
    }
    offset += bytes;
    if (bytes % 2 === 1 && (await hasPadByte(source, offset))) offset++;
  }
  if (!format || !data) {
    throw new EarfieldError(
      `${name} has no ${format ? "data" : "format"} chunk: it is cut short or damaged. Copy or export it again.`,
    );
  }

  const warnings: string[] = [];
  const availableBytes = source.size - data.offset;
  let dataBytes = data.bytes;
  if (
    data.bytes === 0 ||
    data.bytes > availableBytes ||
    availableBytes - data.bytes >= 2 ** 32 ||
    (isPlaceholder(data.bytes) && longDataBytes === undefined)
  ) {
    dataBytes = (await findEndOfSound(source, data.offset, littleEndian)) - data.offset;
    if (data.bytes > availableBytes && !isPlaceholder(data.bytes))
      warnings.push(cutShortWarning(name, format, dataBytes, data.bytes));
  }
  const frames = Math.floor(dataBytes / bytesPerFrame(format));
  return { ...format, ...labellingOf(format), container, dataOffset: data.offset, frames, warnings };
}

export function cutShortWarning(
  name: string,
  format: WavFormat,
  heldBytes: number,
  promisedBytes: number,
): string {
  const seconds = (bytes: number): string => (bytes / bytesPerFrame(format) / format.sampleRate).toFixed(2);
  return `${name} is cut short: it holds ${seconds(heldBytes)} s of the ${seconds(promisedBytes)} s that its header promises. Copy it again to get the rest.`;
}

function labellingOf({ channels, channelMask, isFurseMalham }: WavFormat): Labelling {
  // The top bit means any speakers at all.
  if (!isFurseMalham && (channelMask === 0 || channelMask >= 2 ** 31)) return { channels };
  const labels = isFurseMalham ? fumaLabels(channels) : mapOfMask(channelMask, channels);
  if (labels) return { channels, labels };
  const labelDoubt = isFurseMalham
    ? `is marked as B-format, which has no set of ${channels} channels`
    : "has a channel mask that names too few speakers";
  return { channels, labelDoubt };
}

/** A writer that cannot seek back leaves a length near 2³¹, 2³² or 2⁶⁴, perhaps rounded to whole frames. */
function isPlaceholder(bytes: number): boolean {
  return bytes >= 2 ** 62 || [2 ** 31, 2 ** 32].some((limit) => bytes <= limit && bytes > limit - 2 ** 13);
}

/** A chunk of odd length should be followed by one, but some writers leave it out. */
async function hasPadByte(source: ByteSource, offset: number): Promise<boolean> {
  const next = await source.read(offset, 4);
  return next[0] === 0x20 || !isChunkId(fourCharacters(next, 0));
}

/** With no length to trust, the sound ends where a chain of metadata chunks leads exactly to the file's end. */
async function findEndOfSound(
  source: ByteSource,
  dataOffset: number,
  littleEndian: boolean,
): Promise<number> {
  const tailOffset = Math.max(dataOffset, source.size - METADATA_SEARCH_BYTES);
  const tail = await source.read(tailOffset, source.size - tailOffset);
  const view = viewOf(tail);
  // Searching backward, each chunk need only end where one that is already known starts.
  const chunkStarts = new Set([tail.length]);
  let end = tail.length;
  for (let start = tail.length - CHUNK_HEADER_BYTES; start >= 0; start--) {
    const bytes = view.getUint32(start + 4, littleEndian);
    const next = start + CHUNK_HEADER_BYTES + bytes;
    if (next > tail.length) continue;
    if (!chunkStarts.has(next) && !chunkStarts.has(next + (bytes % 2))) continue;
    const id = fourCharacters(tail, start);
    if (isChunkId(id)) chunkStarts.add(start);
    if (METADATA_IDS.has(id)) end = start;
  }
  return tailOffset + end;
}
