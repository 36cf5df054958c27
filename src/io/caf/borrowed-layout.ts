// AIFF and QuickTime files may hold CAF's labels. Decoders hand on uncompressed channels in the file's own order,
// and ffmpeg before 7 then reports them as if they were in a WAV file's.
import type { Labelling } from "../../scene/sound-layout.ts";
import { type ByteSource, fourCharacters, MAX_CHUNKS, viewOf } from "../wav/wav-header.ts";
import { ffmpegWriterVersion, layoutBytes, parseChannelLayout, WRITER_SEARCH_BYTES } from "./caf-layout.ts";

interface Part {
  id: string;
  start: number;
  end: number;
}

const UNCOMPRESSED = ["lpcm", "sowt", "twos", "in24", "in32", "fl32", "fl64", "raw ", "ulaw", "alaw"];
/** The fields of a QuickTime sound description before its atoms, by its version. */
const SOUND_FIELDS_BYTES = [28, 44, 64];
/** From this version, ffmpeg heeds the order of a QuickTime file's labels. */
const LAVF_OF_FFMPEG_7 = 61;

/** AIFF's chunks, or QuickTime's atoms, which put the size first and count their own header. */
async function partsOf(
  source: ByteSource,
  { start, end }: Omit<Part, "id">,
  isAiff = false,
): Promise<Part[]> {
  const parts: Part[] = [];
  for (let at = start; parts.length < MAX_CHUNKS && at + 8 <= Math.min(end, source.size); ) {
    const header = await source.read(at, 16);
    const size = viewOf(header).getUint32(isAiff ? 4 : 0);
    const isLong = !isAiff && size === 1 && header.length === 16;
    const bytes = isAiff
      ? 8 + size + (size % 2)
      : isLong
        ? Number(viewOf(header).getBigUint64(8))
        : size || end - at;
    if (bytes < (isLong ? 16 : 8)) break;
    parts.push({
      id: fourCharacters(header, isAiff ? 0 : 4),
      start: at + (isLong ? 16 : 8),
      end: Math.min(end, at + bytes),
    });
    at += bytes;
  }
  return parts;
}

async function descend(
  source: ByteSource,
  from: Part | undefined,
  ...ids: string[]
): Promise<Part | undefined> {
  let part = from;
  for (const wanted of ids) part = part && (await partsOf(source, part)).find(({ id }) => id === wanted);
  return part;
}

/** That of the first sound track. */
async function quickTimeLayout(source: ByteSource): Promise<Part | undefined> {
  const movie = await descend(source, { id: "", start: 0, end: source.size }, "moov");
  for (const track of movie ? await partsOf(source, movie) : []) {
    const media = track.id === "trak" ? await descend(source, track, "mdia", "minf") : undefined;
    if (!(await descend(source, media, "smhd"))) continue;
    const table = await descend(source, media, "stbl", "stsd");
    const [sound] = table ? await partsOf(source, { start: table.start + 8, end: table.end }) : [];
    if (!sound || !UNCOMPRESSED.includes(sound.id)) return undefined;
    const [version] = await source.read(sound.start + 9, 1);
    const atom = await descend(
      source,
      { ...sound, start: sound.start + (SOUND_FIELDS_BYTES[version] ?? 0) },
      "chan",
    );
    return atom && { ...atom, start: atom.start + 4 };
  }
  return undefined;
}

async function isQuickTimeFromFfmpeg(source: ByteSource): Promise<boolean> {
  const data = await descend(source, { id: "", start: 0, end: source.size }, "moov", "udta");
  if (!data || data.end <= data.start) return false;
  const version = ffmpegWriterVersion(
    await source.read(data.start, Math.min(data.end - data.start, WRITER_SEARCH_BYTES)),
  );
  return version !== undefined && version < LAVF_OF_FFMPEG_7;
}

/** Undefined for any other file, and for one that has no such labels. */
export async function readBorrowedLayout(
  source: ByteSource,
  channels: number,
): Promise<Labelling | undefined> {
  const isAiff = fourCharacters(await source.read(0, 4), 0) === "FORM";
  const chunks = isAiff ? await partsOf(source, { start: 12, end: source.size }, true) : [];
  const part = isAiff ? chunks.find(({ id }) => id === "CHAN") : await quickTimeLayout(source);
  if (!part || part.end <= part.start) return undefined;
  // ffmpeg does not sign an AIFF file, but it puts the labels before the description.
  const isFromFfmpeg = isAiff
    ? chunks.some(({ id, start }) => id === "COMM" && start > part.start)
    : await isQuickTimeFromFfmpeg(source);
  return parseChannelLayout(
    await source.read(part.start, Math.min(part.end - part.start, layoutBytes(channels))),
    channels,
    isFromFfmpeg,
  );
}
