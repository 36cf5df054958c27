import { EarfieldError } from "../../errors.ts";
import { SN3D_LABELS } from "../../scene/harmonic-labels.ts";
import { guessOddSurround, type Labelling } from "../../scene/sound-layout.ts";
import { bytesPerFrame, NeedsDecoder, STORED_BYTES, type WavFormat } from "../wav/wav-format.ts";
import {
  type ByteSource,
  cutShortWarning,
  fourCharacters,
  MAX_CHUNKS,
  viewOf,
  type WavHeader,
} from "../wav/wav-header.ts";
import { ffmpegWriterVersion, layoutBytes, parseChannelLayout, WRITER_SEARCH_BYTES } from "./caf-layout.ts";

const FILE_HEADER_BYTES = 8;
const CHUNK_HEADER_BYTES = 12;
const DESCRIPTION_BYTES = 32;
const EDIT_COUNT_BYTES = 4;
/** As many as a WAV file can state. */
const MAX_CHANNELS = 0xffff;
const FLAG = { float: 1, littleEndian: 2 };
/** How the UUID of extended AmbiX starts, now and in its first version. */
const AMBIX_UUIDS = ["\x1a\xd3\x18\xc3", "IEM."];

interface Chunk {
  id: string;
  offset: number;
  bytes: number;
}

export const looksLikeCaf = (start: Uint8Array): boolean => fourCharacters(start, 0) === "caff";

async function chunksOf(source: ByteSource): Promise<Chunk[]> {
  const chunks: Chunk[] = [];
  let offset = FILE_HEADER_BYTES;
  while (chunks.length < MAX_CHUNKS && offset + CHUNK_HEADER_BYTES <= source.size) {
    const header = await source.read(offset, CHUNK_HEADER_BYTES);
    const stated = Number(viewOf(header).getBigInt64(4));
    offset += CHUNK_HEADER_BYTES;
    // A writer that cannot seek back leaves −1.
    const bytes = stated < 0 ? source.size - offset : stated;
    chunks.push({ id: fourCharacters(header, 0), offset, bytes });
    offset += bytes;
  }
  return chunks;
}

function parseDescription(bytes: Uint8Array, name: string): WavFormat {
  const damaged = (fault: string): EarfieldError =>
    new EarfieldError(`${name} has a damaged header: ${fault}. Export it again.`);
  if (bytes.length < DESCRIPTION_BYTES) throw damaged("its description is cut short");
  const view = viewOf(bytes);
  const [flags, packetBytes, , channels, validBits] = [12, 16, 20, 24, 28].map((at) => view.getUint32(at));
  const codec = fourCharacters(bytes, 8);
  const linear = flags & FLAG.float ? "float" : "pcm";
  const encoding = ({ lpcm: linear, alaw: "a-law", ulaw: "mu-law" } as const)[codec];
  if (!encoding) throw new NeedsDecoder(`${name} is compressed CAF`);
  const sampleRate = Math.round(view.getFloat64(0));
  if (!(sampleRate > 0 && sampleRate < 2 ** 32)) throw damaged("it has no sample rate");
  if (channels === 0 || channels > MAX_CHANNELS) throw damaged(`it has ${channels} channels`);
  const bytesPerSample = packetBytes / channels;
  if (!STORED_BYTES[encoding].includes(bytesPerSample)) throw damaged("its samples do not fit its frames");
  const littleEndian = (flags & FLAG.littleEndian) !== 0;
  return {
    encoding,
    channels,
    sampleRate,
    bytesPerSample,
    validBits,
    littleEndian,
    channelMask: 0,
    hasSignedBytes: true,
  };
}

async function labellingOf(source: ByteSource, chunks: Chunk[], channels: number): Promise<Labelling> {
  for (const { id, offset } of chunks) {
    if (id === "uuid" && AMBIX_UUIDS.includes(fourCharacters(await source.read(offset, 4), 0)))
      return { channels, labelDoubt: "is extended AmbiX, whose matrix earfield does not apply" };
  }
  const chunk = chunks.find(({ id }) => id === "chan");
  const info = chunks.find(({ id }) => id === "info");
  const writer = info && (await source.read(info.offset, Math.min(info.bytes, WRITER_SEARCH_BYTES)));
  const stated = chunk
    ? parseChannelLayout(
        await source.read(chunk.offset, Math.min(chunk.bytes, layoutBytes(channels))),
        channels,
        writer && ffmpegWriterVersion(writer) !== undefined,
      )
    : { channels };
  if (stated.labels || stated.labelDoubt) return stated;
  if (![4, 9, 16].includes(channels)) return guessOddSurround(channels);
  // Basic AmbiX is just such a file (Nachbar and others, 2011).
  return {
    channels,
    labels: SN3D_LABELS.slice(0, channels),
    areLabelsGuessed: true,
    labelDoubt: `does not label its ${channels} channels, so they were taken as AmbiX, as is usual in CAF`,
  };
}

/** Apple's Core Audio Format. Its samples lie as a WAV file's do, so `readWavFrames` reads them. */
export async function readCafHeader(source: ByteSource, name: string): Promise<WavHeader> {
  const chunks = await chunksOf(source);
  const [description, data] = ["desc", "data"].map((wanted) => chunks.find(({ id }) => id === wanted));
  if (!description || !data) {
    throw new EarfieldError(
      `${name} has no ${description ? "data" : "description"} chunk: it is cut short or damaged. Copy or export it again.`,
    );
  }
  const format = parseDescription(
    await source.read(description.offset, Math.min(description.bytes, DESCRIPTION_BYTES)),
    name,
  );
  const dataOffset = data.offset + EDIT_COUNT_BYTES;
  const promised = Math.max(0, data.bytes - EDIT_COUNT_BYTES);
  const held = Math.min(promised, Math.max(0, source.size - dataOffset));
  return {
    ...format,
    ...(await labellingOf(source, chunks, format.channels)),
    container: "CAF",
    dataOffset,
    frames: Math.floor(held / bytesPerFrame(format)),
    warnings: held < promised ? [cutShortWarning(name, format, held, promised)] : [],
  };
}
