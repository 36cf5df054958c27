import { fumaLabels } from "../scene/harmonic-labels.ts";
import { looksLikeCaf, readCafHeader } from "./caf/caf-header.ts";
import { type ByteSource, readWavHeader, type WavHeader } from "./wav/wav-header.ts";

/** Opens a WAV or CAF file, by its content. Throws `NeedsDecoder` for a sound that ffmpeg or a browser might read. */
export async function readSoundHeader(source: ByteSource, name: string): Promise<WavHeader> {
  if (looksLikeCaf(await source.read(0, 4))) return readCafHeader(source, name);
  const header = await readWavHeader(source, name);
  const labels = /\.amb$/i.test(name) && !header.isFurseMalham && fumaLabels(header.channels);
  if (!labels) return header;
  // Editors that know nothing of B-format drop its mark, or put a mask in its place.
  return {
    ...header,
    labels,
    labelDoubt: "is not marked as B-format, but was taken as Furse-Malham because of its name",
  };
}
