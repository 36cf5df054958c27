import { windowedSinc } from "../../dsp/drift-resampler.ts";
import { readWavFrames } from "../../io/wav/wav-decode.ts";
import { createBlocks, type WavInput } from "./process-wav.ts";

/** A sound of known length that is read a piece at a time, such as an open file. */
export interface Recording {
  name: string;
  channels: number;
  sampleRate: number;
  frames: number;
  /** Fills a block for each channel, as far as the sound goes. */
  read(firstFrame: number, blocks: Float32Array[]): Promise<unknown>;
}

export const recordingOfFile = ({ path, source, header }: WavInput): Recording => ({
  name: path,
  channels: header.channels,
  sampleRate: header.sampleRate,
  frames: header.frames,
  read: (firstFrame, blocks) => readWavFrames(source, header, firstFrame, blocks),
});

/** `samples` is [channel][frame]. */
export const recordingOfSamples = (samples: Float32Array[], sampleRate: number): Recording => ({
  name: "The sound",
  channels: samples.length,
  sampleRate,
  frames: samples[0]?.length ?? 0,
  async read(firstFrame, blocks) {
    for (const [channel, block] of blocks.entries())
      block.set(samples[channel].subarray(firstFrame, firstFrame + block.length));
  },
});

/** Zero crossings on each side of the kernel, and the values that are tabulated between two of them. */
const CROSSINGS = 32;
const STEPS = 512;
/** Of the lower rate's Nyquist frequency, so that the transition ends near it. */
const CUT_OFF = 0.93;
let kernel: Float32Array | undefined;

/** Band-limited interpolation (Smith and Gossett, 1984): y(t) = c Σ x[n] h(c (t − n)), for a cut-off c. */
export function atSampleRate(recording: Recording, sampleRate: number): Recording {
  if (recording.sampleRate === sampleRate) return recording;
  kernel ??= Float32Array.from({ length: CROSSINGS * STEPS + 2 }, (_, at) =>
    at < CROSSINGS * STEPS ? windowedSinc(at / STEPS, CROSSINGS) : 0,
  );
  const table = kernel;
  const step = recording.sampleRate / sampleRate;
  const cutOff = CUT_OFF * Math.min(1, 1 / step);
  const reach = CROSSINGS / cutOff;
  return {
    ...recording,
    sampleRate,
    frames: Math.ceil(recording.frames / step),
    async read(firstFrame, blocks) {
      const start = Math.max(0, Math.floor(firstFrame * step - reach));
      const given = createBlocks(blocks.length, Math.ceil(blocks[0].length * step + 2 * reach) + 2);
      await recording.read(start, given);
      for (const [channel, block] of blocks.entries()) {
        const samples = given[channel];
        for (let frame = 0; frame < block.length; frame++) {
          const time = (firstFrame + frame) * step - start;
          let sum = 0;
          for (let at = Math.max(0, Math.ceil(time - reach)); at <= time + reach; at++) {
            const place = Math.abs(time - at) * cutOff * STEPS;
            const below = Math.floor(place);
            sum += samples[at] * (table[below] + (place - below) * (table[below + 1] - table[below]));
          }
          block[frame] = cutOff * sum;
        }
      }
    },
  };
}
