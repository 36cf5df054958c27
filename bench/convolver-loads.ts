import { Convolver, type ConvolverShape } from "../src/dsp/convolver/convolver.ts";
import { FilterPacker } from "../src/dsp/convolver/filter-packer.ts";
import { errorDb, noiseChannels, noiseFilters } from "../test-support/convolution.ts";
import { type Quantum, quantumOf, timeQuanta, warmedUp } from "./convolver-timing.ts";
import { QUANTUM_FRAMES, SAMPLE_RATE, type Trial } from "./peers/peer.ts";

const SWAPS_PER_SECOND = 60;

const filtersOf = ({ inputs, outputs, tapCount }: ConvolverShape, seed = 1) =>
  noiseFilters(inputs, outputs, tapCount, seed);

export function convolverOf(shape: ConvolverShape, filters = filtersOf(shape)): Convolver {
  const convolver = new Convolver(shape);
  convolver.setFilters(filters);
  return convolver;
}

/** Noise through filters that never change. */
export function steadyQuantum(shape: ConvolverShape): Quantum {
  return warmedUp(quantumOf(convolverOf(shape), shape), shape.tapCount);
}

/** The WebAssembly memory that a convolver reserves: the same on any thread. */
export function reservedBytes(shape: ConvolverShape): number {
  const { Memory } = WebAssembly;
  let bytes = 0;
  WebAssembly.Memory = class extends Memory {
    constructor(descriptor: WebAssembly.MemoryDescriptor) {
      super(descriptor);
      bytes += this.buffer.byteLength;
    }
  };
  new Convolver(shape);
  WebAssembly.Memory = Memory;
  return bytes;
}

function costRatio(load: Quantum, baseline: Quantum, quantaPerRound?: number): number {
  const [loaded, plain] = timeQuanta([load, baseline], 150, quantaPerRound);
  return loaded / plain;
}

export function growthRatio(from: ConvolverShape, to: ConvolverShape): number {
  return costRatio(steadyQuantum(to), steadyQuantum(from));
}

/** The audio thread's share of a swap: copying the packed spectra in, and the crossfade. */
export function swapRatio(shape: ConvolverShape): number {
  const spectra = [1, 2].map((seed) => new FilterPacker(shape).pack(filtersOf(shape, seed)));
  const convolver = convolverOf(shape);
  const quantum = quantumOf(convolver, shape);
  let [frames, swaps] = [0, 0];
  const swapping = (): void => {
    if (frames * SWAPS_PER_SECOND >= swaps * SAMPLE_RATE) convolver.setSpectra(spectra[swaps++ % 2]);
    frames += QUANTUM_FRAMES;
    quantum();
  };
  // 400 quanta hold exactly 64 swaps.
  return costRatio(warmedUp(swapping, shape.tapCount), steadyQuantum(shape), 400);
}

/** Both the signal and the filters fall steadily, through the denormal numbers, to zero. */
export function decayRatio(shape: ConvolverShape): number {
  const quanta = 512;
  const decayed = (samples: Float32Array) =>
    samples.map((each, at) => each * 2 ** ((-160 * at) / samples.length));
  const filters = filtersOf(shape);
  const convolver = convolverOf(shape, { ...filters, taps: filters.taps.map(decayed) });
  const signals = noiseChannels(shape.inputs, quanta * QUANTUM_FRAMES, 1);
  const decaying = quantumOf(convolver, shape, signals.map(decayed));
  const noise = quantumOf(convolverOf(shape), shape, signals);
  return costRatio(warmedUp(decaying, shape.tapCount), warmedUp(noise, shape.tapCount), quanta);
}

/** Against the convolution sum in float64, at every 61st frame: the whole sum would take a minute. */
export function accuracyDb({ filters: { outputs, taps }, signals }: Trial, results: Float32Array[]): number {
  const frames = Array.from({ length: Math.floor(signals[0].length / 61) }, (_, index) => 61 * index);
  const exactAt = (output: number, frame: number): number => {
    let sum = 0;
    for (const [input, signal] of signals.entries()) {
      const path = taps[input * outputs + output];
      for (let tap = Math.min(frame, path.length - 1); tap >= 0; tap--)
        sum += path[tap] * signal[frame - tap];
    }
    return sum;
  };
  return errorDb(
    results.map((result) => frames.map((frame) => result[frame])),
    results.map((_, output) => frames.map((frame) => exactAt(output, frame))),
  );
}
