import { EarfieldError } from "../errors.ts";
import { readFlacLabels } from "../io/flac-labels.ts";
import { readSoundHeader } from "../io/sound-header.ts";
import { readWavFrames } from "../io/wav/wav-decode.ts";
import { encodeWavFrames, encodeWavHeader, FLOAT_BYTES } from "../io/wav/wav-encode.ts";
import { bytesPerFrame } from "../io/wav/wav-format.ts";
import type { ByteSource, WavHeader } from "../io/wav/wav-header.ts";
import { LIMITS } from "../limits.ts";
import type { Bed } from "../scene/beds.ts";
import { chooseLayout, isPlain, type Labelling } from "../scene/sound-layout.ts";

/** What a sound file holds, and how to play it. */
export interface SoundFile {
  /** How many channels it has. */
  channels: number;
  /** The layout of a bed that plays it. Absent for plain mono or stereo, and if the file does not say. */
  layout?: Bed["layout"] | undefined;
  /** What it may be instead, such as `ambix1` for four channels. Ask the user. */
  perhaps?: Bed["layout"] | undefined;
  /** What is uncertain about its layout, as a sentence for the user. */
  doubt?: string | undefined;
  /** Give this to the browser to decode. It is the file itself, or a plain WAV whose channels no browser reorders. */
  playable: File;
}

const OPENING_BYTES = 2 ** 19;
const MAX_DECODED_BYTES = 2 ** 24;
const MAX_COPY_MEGABYTES = 256;
const BLOCK_FRAMES = 2 ** 15;

const sourceOf = (file: Blob): ByteSource => ({
  size: file.size,
  read: async (offset, length) => new Uint8Array(await file.slice(offset, offset + length).arrayBuffer()),
});

/** An element does not tell, so the file's opening is decoded, or all of a small file. Failing that, it is stereo. */
async function countChannels(file: Blob): Promise<number> {
  const decoder = new OfflineAudioContext(1, 1, 48_000);
  for (const part of [file.slice(0, OPENING_BYTES), ...(file.size <= MAX_DECODED_BYTES ? [file] : [])]) {
    const decoded = await decoder.decodeAudioData(await part.arrayBuffer()).catch(() => undefined);
    if (decoded) return decoded.numberOfChannels;
  }
  return 2;
}

/** Float32 with no mask. Undefined if that would take too much memory. */
async function plainCopy(file: File, header: WavHeader): Promise<File | undefined> {
  const { channels, frames, dataOffset } = header;
  const parts: BlobPart[] = [encodeWavHeader(header).slice()];
  if (header.encoding === "float" && header.bytesPerSample === FLOAT_BYTES && header.littleEndian)
    parts.push(file.slice(dataOffset, dataOffset + frames * bytesPerFrame(header)));
  else if (channels * frames * FLOAT_BYTES > MAX_COPY_MEGABYTES * 2 ** 20) return undefined;
  else {
    const blocks = Array.from({ length: channels }, () => new Float32Array(BLOCK_FRAMES));
    for (let first = 0; first < frames; first += BLOCK_FRAMES) {
      const read = await readWavFrames(sourceOf(file), header, first, blocks);
      const bytes = new Uint8Array(read * channels * FLOAT_BYTES);
      encodeWavFrames(blocks, read, bytes);
      parts.push(bytes);
    }
  }
  return new File(parts, file.name, { type: "audio/wav" });
}

/**
 * Reads what a sound file's channels are, as `earfield render` does: from a WAV or FLAC file's mask, a CAF file's
 * labels, or the mark of Furse-Malham B-format. The browser counts the channels of any other file.
 */
export async function openSoundFile(file: File): Promise<SoundFile> {
  const name = `“${file.name}”`;
  const described = (labelling: Labelling, playable = file): SoundFile => ({
    channels: labelling.channels,
    ...chooseLayout(name, labelling),
    playable,
  });
  const source = sourceOf(file);
  const header = await readSoundHeader(source, file.name).catch((error) => {
    // The browser may yet play it.
    if (!(error instanceof EarfieldError)) throw error;
  });
  if (!header) return described((await readFlacLabels(source)) ?? { channels: await countChannels(file) });
  if (header.channels > LIMITS.maxWebAudioChannels) {
    throw new EarfieldError(
      `${name} has ${header.channels} channels, and a browser plays ${LIMITS.maxWebAudioChannels}. Use earfield render.`,
    );
  }
  const isCaf = header.container === "CAF";
  const copy = isCaf || (header.labels && !isPlain(header)) ? await plainCopy(file, header) : file;
  if (copy || !isCaf) return described(header, copy);
  throw new EarfieldError(
    `${name} is a CAF file that decodes to over ${MAX_COPY_MEGABYTES} MB. Shorten it, or use earfield play.`,
  );
}
