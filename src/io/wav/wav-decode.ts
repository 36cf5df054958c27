import { bytesPerFrame, type WavFormat } from "./wav-format.ts";
import type { ByteSource, WavHeader } from "./wav-header.ts";

type SampleReader = (offset: number) => number;

/** Reads frames from `firstFrame` into `channels`, as many as they hold or the file has left. Returns how many. */
export async function readWavFrames(
  source: ByteSource,
  header: WavHeader,
  firstFrame: number,
  channels: Float32Array[],
): Promise<number> {
  const frames = Math.min(channels[0].length, header.frames - firstFrame);
  if (frames <= 0) return 0;
  const stride = bytesPerFrame(header);
  return decodeWavFrames(
    await source.read(header.dataOffset + firstFrame * stride, frames * stride),
    header,
    channels,
  );
}

/** De-interleaves the whole frames in `bytes`, with full scale at ±1. Returns how many. */
function decodeWavFrames(bytes: Uint8Array, format: WavFormat, channels: Float32Array[]): number {
  const stride = bytesPerFrame(format);
  const frames = Math.floor(bytes.length / stride);
  const read = sampleReader(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), format);
  for (const [channel, samples] of channels.entries()) {
    const first = channel * format.bytesPerSample;
    for (let frame = 0; frame < frames; frame++) samples[frame] = read(first + frame * stride);
  }
  return frames;
}

function sampleReader(
  view: DataView,
  { encoding, bytesPerSample, littleEndian, hasSignedBytes }: WavFormat,
): SampleReader {
  if (encoding === "a-law") return (offset) => expandALaw(view.getUint8(offset));
  if (encoding === "mu-law") return (offset) => expandMuLaw(view.getUint8(offset));
  if (encoding === "float") {
    return bytesPerSample === 4
      ? (offset) => view.getFloat32(offset, littleEndian)
      : (offset) => view.getFloat64(offset, littleEndian);
  }
  if (bytesPerSample === 1 && !hasSignedBytes) return (offset) => (view.getUint8(offset) - 128) / 128;
  if (bytesPerSample === 2) return (offset) => view.getInt16(offset, littleEndian) / 2 ** 15;

  const [top, step] = littleEndian ? [bytesPerSample - 1, -1] : [0, 1];
  const fullScale = 2 ** (8 * bytesPerSample - 1);
  return (offset) => {
    let value = view.getInt8(offset + top);
    for (let byte = 1; byte < bytesPerSample; byte++)
      value = value * 256 + view.getUint8(offset + top + byte * step);
    return value / fullScale;
  };
}

/** ITU-T G.711: a sign, a 3-bit segment and a 4-bit step, with every other bit inverted. */
function expandALaw(byte: number): number {
  const code = byte ^ 0x55;
  const segment = (code >> 4) & 7;
  const step = 2 * (code & 15) + 1;
  const magnitude = segment === 0 ? step : (step + 32) << (segment - 1);
  return (code & 0x80 ? magnitude : -magnitude) / 2 ** 12;
}

/** ITU-T G.711: the same fields, with every bit inverted and a bias of 33. */
function expandMuLaw(byte: number): number {
  const code = byte ^ 0xff;
  const magnitude = ((2 * (code & 15) + 33) << ((code >> 4) & 7)) - 33;
  return (code & 0x80 ? 0 - magnitude : magnitude) / 2 ** 13;
}
