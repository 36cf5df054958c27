import FFT from "fft.js";
import type { FilterMatrix } from "../../src/dsp/filter-matrix.ts";
import { processInBlocks } from "../../test-support/convolution.ts";
import { quantumOf, timeQuanta } from "../convolver-timing.ts";
import { largestPartitions, type Peer, QUANTUM_FRAMES } from "./peer.ts";

/** A stretch of every filter, cut into partitions of one size. All but the first start at tap 2·size. */
interface StagePlan {
  size: number;
  partitions: number;
  firstTap: number;
}

function buffers(count: number, length: number): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(length));
}

function multiplyAccumulate(sum: Float64Array, x: Float64Array, h: Float64Array): void {
  for (let at = 0, end = h.length; at < end; at += 2) {
    const xRe = x[at];
    const xIm = x[at + 1];
    const hRe = h[at];
    const hIm = h[at + 1];
    sum[at] += xRe * hRe - xIm * hIm;
    sum[at + 1] += xRe * hIm + xIm * hRe;
  }
}

/** One stage of overlap-save: one FFT for each input and output, and sums over half the spectrum. */
class FftJsStage {
  private readonly plan: StagePlan;
  private readonly fft: FFT;
  /** [path][partition][bin][re, im] */
  private readonly filters: Float64Array[][];
  /** [input][slot][bin][re, im] */
  private readonly history: Float64Array[][];
  /** [input][2·size]: the last block, then the one being gathered. */
  private readonly windows: Float64Array[];
  /** [output][size] each. */
  private playing: Float64Array[];
  private waiting: Float64Array[];
  private readonly sum: Float64Array;
  private readonly scratch: Float64Array;
  private newestSlot = 0;
  private filled = 0;

  constructor({ inputs, outputs, taps }: FilterMatrix, plan: StagePlan) {
    const { size, partitions, firstTap } = plan;
    this.plan = plan;
    this.fft = new FFT(2 * size);
    this.sum = new Float64Array(4 * size);
    this.scratch = new Float64Array(4 * size);
    this.windows = buffers(inputs, 2 * size);
    this.playing = buffers(outputs, size);
    this.waiting = buffers(outputs, size);
    this.history = this.windows.map(() => buffers(partitions, 4 * size));
    this.filters = taps.map((path) =>
      buffers(partitions, 2 * size).map((padded, partition) => {
        padded.set(path.subarray(firstTap + partition * size, firstTap + (partition + 1) * size));
        this.fft.realTransform(this.scratch, padded);
        return this.scratch.slice(0, 2 * size + 2);
      }),
    );
  }

  addBlock(inputs: Float32Array[], outputs: Float32Array[]): void {
    const { size, firstTap } = this.plan;
    const start = this.filled;
    for (let input = 0; input < inputs.length; input++) this.windows[input].set(inputs[input], size + start);
    this.filled = (start + outputs[0].length) % size;
    if (firstTap === 0) this.convolveInto(this.playing);
    for (let output = 0; output < outputs.length; output++) {
      const block = outputs[output];
      const result = this.playing[output];
      for (let frame = 0; frame < block.length; frame++) block[frame] += result[start + frame];
    }
    if (firstTap > 0 && this.filled === 0) {
      const played = this.playing;
      this.playing = this.waiting;
      this.waiting = played;
      this.convolveInto(played);
    }
  }

  private convolveInto(results: Float64Array[]): void {
    const { fft, sum, scratch, history } = this;
    const { size, partitions } = this.plan;
    this.newestSlot = (this.newestSlot + partitions - 1) % partitions;
    for (let input = 0; input < history.length; input++) {
      fft.realTransform(history[input][this.newestSlot], this.windows[input]);
      this.windows[input].copyWithin(0, size);
    }
    for (let output = 0; output < results.length; output++) {
      sum.fill(0, 0, 2 * size + 2);
      for (let input = 0; input < history.length; input++) {
        for (let partition = 0; partition < partitions; partition++) {
          const x = history[input][(this.newestSlot + partition) % partitions];
          const h = this.filters[input * results.length + output][partition];
          multiplyAccumulate(sum, x, h);
        }
      }
      fft.completeSpectrum(sum);
      fft.inverseTransform(scratch, sum);
      const result = results[output];
      for (let frame = 0; frame < size; frame++) result[frame] = scratch[2 * (size + frame)];
    }
  }
}

/** Partitioned convolution in plain JavaScript on fft.js, for whole blocks only. */
class FftJsConvolver {
  private readonly stages: FftJsStage[];

  constructor(filters: FilterMatrix, stages: StagePlan[]) {
    this.stages = stages.map((plan) => new FftJsStage(filters, plan));
  }

  process(inputs: Float32Array[], outputs: Float32Array[]): void {
    for (const output of outputs) output.fill(0);
    for (const stage of this.stages) stage.addBlock(inputs, outputs);
  }
}

/** Partitions that grow fourfold, up to `largest`. */
function growingStages(tapCount: number, largest: number): StagePlan[] {
  const stages: StagePlan[] = [];
  for (let size = QUANTUM_FRAMES, firstTap = 0; firstTap < tapCount; size *= 4) {
    const endTap = size < largest ? Math.min(tapCount, 8 * size) : tapCount;
    stages.push({ size, firstTap, partitions: Math.ceil((endTap - firstTap) / size) });
    firstTap = endTap;
  }
  return stages;
}

export const fftJs: Peer = {
  name: "fft.js",
  isNative: false,
  whatIsMissing: () => undefined,
  settings: ({ filters, signals, shape }) =>
    largestPartitions(shape, 4).map((largest) => {
      const create = () => new FftJsConvolver(filters, growingStages(shape.tapCount, largest));
      return {
        label: `partitions up to ${largest}`,
        render: () => processInBlocks(create(), signals, shape.outputs, [QUANTUM_FRAMES]),
        time: (rounds) => ({ microseconds: timeQuanta([quantumOf(create(), shape)], 60 * rounds, 64)[0] }),
      };
    }),
};
