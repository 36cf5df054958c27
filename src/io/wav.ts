import { readWavFrames } from "./wav/wav-decode.ts";
import { encodeWavFrames, encodeWavHeader, FLOAT_BYTES } from "./wav/wav-encode.ts";
import { memorySource, readWavHeader } from "./wav/wav-header.ts";

export interface Sound {
  /** Hertz. */
  sampleRate: number;
  channels: Float32Array[];
}

/** Decodes a whole file at once. To stream, use `readWavHeader` and `readWavFrames`. */
export async function readWav(bytes: Uint8Array, name: string): Promise<Sound & { warnings: string[] }> {
  const source = memorySource(bytes);
  const header = await readWavHeader(source, name);
  const channels = Array.from({ length: header.channels }, () => new Float32Array(header.frames));
  await readWavFrames(source, header, 0, channels);
  return { sampleRate: header.sampleRate, channels, warnings: header.warnings };
}

/** A whole float32 file. Channels shorter than the longest are padded with silence. */
export function writeWav({ sampleRate, channels }: Sound): Uint8Array<ArrayBuffer> {
  const frames = Math.max(...channels.map((samples) => samples.length));
  const padded = channels.map((samples) => {
    if (samples.length === frames) return samples;
    const longer = new Float32Array(frames);
    longer.set(samples);
    return longer;
  });
  const header = encodeWavHeader({ channels: channels.length, sampleRate, frames });
  const bytes = new Uint8Array(header.length + frames * channels.length * FLOAT_BYTES);
  bytes.set(header);
  encodeWavFrames(padded, frames, bytes.subarray(header.length));
  return bytes;
}
