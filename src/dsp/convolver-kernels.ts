import { CONVOLVER_WASM } from "../generated/kernels.ts";
import { instantiate, type KernelInstance, type MemoryLayout } from "./wasm.ts";

/** Bins come in groups: four real floats, then four imaginary floats. */
export const GROUP_BINS = 4;
export const GROUP_BYTES = 32;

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
  multiplyAccumulate(
    sum: number,
    filter: number,
    history: number,
    groups: number,
    terms: number,
    firstTerm: number,
    ringTerms: number,
  ): void;
  addRows(sum: number, source: number, sourceStride: number, rows: number, frames: number): void;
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

export function instantiateConvolverKernels(layout: MemoryLayout): KernelInstance<ConvolverKernels> {
  return instantiate(CONVOLVER_WASM, layout);
}
