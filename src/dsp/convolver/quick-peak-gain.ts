import { nextPowerOfTwo } from "../../math/scalar.ts";
import type { FilterMatrix } from "../filter-matrix.ts";
import { FLOAT_BYTES, MemoryLayout } from "../wasm.ts";
import { GROUP_BYTES, instantiateConvolverKernels } from "./convolver-kernels.ts";
import { twiddlesFor } from "./twiddles.ts";

type Meter = (filters: FilterMatrix) => number;

const FEWEST_BINS = 32;

/** By the number of bins. */
const meters = new Map<number, Meter>();

function createMeter(bins: number): Meter {
  const layout = new MemoryLayout();
  const twiddles = layout.reserve(twiddlesFor(bins).length);
  const [samples, silence, sums] = [0, 1, 2].map(() => layout.reserve(bins));
  const spectrum = layout.reserve(2 * bins);
  const { kernels, heap } = instantiateConvolverKernels(layout);
  heap.set(twiddlesFor(bins), twiddles / FLOAT_BYTES);
  return ({ inputs, outputs, taps }) => {
    let peak = 0;
    for (let output = 0; output < outputs; output++) {
      heap.fill(0, sums / FLOAT_BYTES, sums / FLOAT_BYTES + bins);
      for (let input = 0; input < inputs; input++) {
        const path = taps[input * outputs + output];
        heap.set(path, samples / FLOAT_BYTES);
        heap.fill(0, samples / FLOAT_BYTES + path.length, samples / FLOAT_BYTES + bins);
        kernels.forwardFft(spectrum, GROUP_BYTES, samples, silence, bins, twiddles, spectrum);
        peak = Math.max(peak, kernels.addMagnitudes(sums, spectrum, bins));
      }
    }
    return peak;
  };
}

/**
 * The largest steady drive of any output when every input is at full scale, by the convolver's own transform. It
 * looks at four times as many frequencies as the taps have bins. Not for the audio thread.
 */
export function quickPeakGain(filters: FilterMatrix): number {
  const bins = Math.max(FEWEST_BINS, 2 * nextPowerOfTwo(filters.taps[0].length));
  const meter = meters.get(bins) ?? createMeter(bins);
  meters.set(bins, meter);
  return meter(filters);
}
