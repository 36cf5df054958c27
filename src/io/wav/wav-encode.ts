import { EarfieldError } from "../../errors.ts";
import { WAVE_FORMAT_IEEE_FLOAT } from "./wav-format.ts";

export interface WavShape {
  channels: number;
  /** Hertz. */
  sampleRate: number;
  frames: number;
}

export const FLOAT_BYTES = 4;
const UINT32_MAX = 0xffff_ffff;
/** The header holds the size of a frame in 16 bits. */
const MAX_CHANNELS = Math.floor(0xffff / FLOAT_BYTES);

const text = (characters: string): number[] => Array.from(characters, (character) => character.charCodeAt(0));
const uint = (bytes: number, value: number): number[] =>
  Array.from({ length: bytes }, (_, index) => Math.floor(value / 256 ** index) % 256);
const chunk = (id: string, ...fields: number[][]): number[] => [
  ...text(id),
  ...uint(4, fields.flat().length),
  ...fields.flat(),
];

/**
 * The header of a float32 WAV, or of an RF64 (EBU Tech 3306) when the file would pass 4 GB.
 * It is never WAVE_FORMAT_EXTENSIBLE: a channel mask invites programs to reorder or mix down the channels.
 */
export function encodeWavHeader({ channels, sampleRate, frames }: WavShape): Uint8Array {
  if (channels > MAX_CHANNELS) {
    throw new EarfieldError(
      `A WAV file holds at most ${MAX_CHANNELS} channels, not ${channels}. Use fewer drivers.`,
    );
  }
  const frameBytes = channels * FLOAT_BYTES;
  const dataBytes = frames * frameBytes;
  const format = chunk(
    "fmt ",
    uint(2, WAVE_FORMAT_IEEE_FLOAT),
    uint(2, channels),
    uint(4, sampleRate),
    uint(4, Math.min(sampleRate * frameBytes, UINT32_MAX)),
    uint(2, frameBytes),
    uint(2, 8 * FLOAT_BYTES),
    uint(2, 0),
  );
  const chunks = [...format, ...chunk("fact", uint(4, Math.min(frames, UINT32_MAX))), ...text("data")];
  const riffBytes = "WAVE".length + chunks.length + 4 + dataBytes;
  if (riffBytes < UINT32_MAX) {
    return Uint8Array.from(
      [text("RIFF"), uint(4, riffBytes), text("WAVE"), chunks, uint(4, dataBytes)].flat(),
    );
  }
  const ds64Bytes = 36;
  const ds64 = chunk("ds64", uint(8, riffBytes + ds64Bytes), uint(8, dataBytes), uint(8, frames), uint(4, 0));
  const seeDs64 = uint(4, UINT32_MAX);
  return Uint8Array.from([text("RF64"), seeDs64, text("WAVE"), ds64, chunks, seeDs64].flat());
}

/** Interleaves the first `frames` of each channel into `target`, and returns the part that it filled. */
export function encodeWavFrames(channels: Float32Array[], frames: number, target: Uint8Array): Uint8Array {
  const view = new DataView(target.buffer, target.byteOffset, target.length);
  const stride = channels.length * FLOAT_BYTES;
  for (const [channel, samples] of channels.entries()) {
    const first = channel * FLOAT_BYTES;
    for (let frame = 0; frame < frames; frame++)
      view.setFloat32(first + frame * stride, samples[frame], true);
  }
  return target.subarray(0, frames * stride);
}
