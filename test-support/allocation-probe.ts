// Run with --expose-gc. Prints, as JSON, what the real-time path adds to the JavaScript heap once it is warm,
// and the same for a loop that makes one view per call, to show that the measurement would notice.

import { GCProfiler, getHeapSpaceStatistics } from "node:v8";
import { createConvolver } from "../src/dsp/convolver/create-convolver.ts";
import { FilterPacker } from "../src/dsp/convolver/filter-packer.ts";
import { SignalPath } from "../src/dsp/signal-path.ts";
import { noiseChannels, noiseFilters, silentChannels } from "./convolution.ts";

const CALLS = 10_000;

const shape = { inputs: 2, outputs: 2, tapCount: 4096 };
const filters = noiseFilters(2, 2, 4096, 1);
const spectra = new FilterPacker(shape).pack(filters);
const path = new SignalPath(shape, { sampleRate: 48_000, crossfadeFrames: 300 });
const convolver = await createConvolver(filters);
const blocks = [128, 128, 1, 64, 441].map((frames, index) => ({
  inputs: noiseChannels(index % 3, frames, index, index === 4 ? 8 : 0.1),
  outputs: silentChannels(2, frames),
}));

function play(call: number): void {
  const { inputs, outputs } = blocks[call % blocks.length];
  if (call % 7 === 0) path.convolver.setSpectra(spectra);
  path.process(inputs, outputs);
  convolver.process(inputs, outputs);
}

function youngBytes(): number {
  return (
    getHeapSpaceStatistics().find((space) => space.space_name === "new_space")?.space_used_size ?? Number.NaN
  );
}

function measure(step: (call: number) => void): { bytes: number; collections: number } {
  globalThis.gc?.();
  const profiler = new GCProfiler();
  profiler.start();
  const before = youngBytes();
  for (let call = 0; call < CALLS; call++) step(call);
  const bytes = youngBytes() - before;
  return { bytes, collections: profiler.stop().statistics.length };
}

measure(play);
measure(play);
const clean = measure(play);
const leaky = measure(() => path.process([], [spectra.subarray(0, 1)]));
console.log(JSON.stringify({ calls: CALLS, clean, leaky }));
