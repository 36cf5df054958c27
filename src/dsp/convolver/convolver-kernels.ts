import { CONVOLVER_WASM, FUSED_CONVOLVER_WASM } from "../../generated/kernels.ts";
import { instantiate, type KernelInstance, type MemoryLayout } from "../wasm.ts";

/** Bins come in groups: four real floats, then four imaginary floats. */
export const GROUP_BINS = 4;
export const GROUP_BYTES = 32;
/** Outputs are summed in tiles of this many, which share each load of the input. The last may be narrower. */
export const TILE_OUTPUTS = 2;

/** The exports of kernels/convolver.ts, documented there. Addresses and strides are in bytes. */
export interface ConvolverKernels {
  forwardFft(
    spectrum: number,
    groupStride: number,
    older: number,
    newer: number,
    size: number,
    twiddles: number,
    work: number,
  ): void;
  inverseFft(newer: number, spectrum: number, size: number, twiddles: number): void;
  listTerms(
    list: number,
    filterFlags: number,
    inputFlags: number,
    terms: number,
    firstTerm: number,
    ringTerms: number,
    width: number,
  ): number;
  multiplyAccumulate(
    sum: number,
    sumStride: number,
    filters: number,
    filterStride: number,
    history: number,
    historyStride: number,
    groups: number,
    list: number,
    runs: number,
    width: number,
  ): void;
  isSilent(samples: number, frames: number): 0 | 1;
  isWithin(samples: number, frames: number, limit: number): 0 | 1;
  addRows(sum: number, source: number, sourceStride: number, rows: number, frames: number): void;
  addMagnitudes(sums: number, spectrum: number, bins: number): number;
  crossfade(
    from: number,
    to: number,
    rowStride: number,
    rows: number,
    frames: number,
    framesDone: number,
    fadeFrames: number,
  ): void;
  normaliseSpectra(spectra: number, floats: number, size: number): void;
  sanitise(samples: number, frames: number): void;
}

let fastestWasm: readonly number[] | undefined;

/** Uses fused multiply-adds where the runtime has relaxed SIMD. */
export function instantiateConvolverKernels(layout: MemoryLayout): KernelInstance<ConvolverKernels> {
  fastestWasm ??= WebAssembly.validate(Uint8Array.from(FUSED_CONVOLVER_WASM))
    ? FUSED_CONVOLVER_WASM
    : CONVOLVER_WASM;
  return instantiate(fastestWasm, layout);
}
