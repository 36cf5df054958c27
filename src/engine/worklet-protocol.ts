import type { ConvolverShape } from "../dsp/partition-plan.ts";

export const PROCESSOR_NAME = "earfield-engine";

/** An AudioParam rather than a message, so that it keeps its place in an offline rendering. */
export const VOLUME_PARAMETER = "volume";

/**
 * Packed filters. One such buffer shuttles by transfer between the design worker and the worklet, which
 * returns it when it can take the next.
 */
export type Spectra = Float32Array<ArrayBuffer>;

export interface ProcessorOptions {
  shape: ConvolverShape;
  crossfadeFrames: number;
  volume: number;
  /** The first filters travel with the constructor, so they are in place before the first frame. */
  spectra: Spectra;
}

export type PageToWorklet = { type: "link"; spectraPort: MessagePort } | { type: "stop" };

export type WorkletToPage = { type: "stopped" };
