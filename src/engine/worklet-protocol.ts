import type { ConvolverShape } from "../dsp/convolver/partition-plan.ts";
import type { SceneConvolverLayout } from "../dsp/signal-path.ts";
import type { Spectra } from "../runtime/path-layout.ts";

export const PROCESSOR_NAME = "earfield-engine";

/** An AudioParam rather than a message, so that it keeps its place in an offline rendering. */
export const VOLUME_PARAMETER = "volume";

export interface ProcessorOptions {
  shape: ConvolverShape;
  crossfadeFrames: number;
  volume: number;
  /** The first filters travel with the constructor, so they are in place before the first frame. */
  spectra: Spectra;
  /** Fed by the node's second input. */
  scene?: SceneConvolverLayout & { spectra: Spectra };
}

export interface Levels {
  type: "levels";
  levels: Float32Array<ArrayBuffer>;
}

export type PageToWorklet =
  /** The ports are for the rig's filters, then the scene's. */
  | { type: "link"; spectraPorts: MessagePort[] }
  | { type: "solo"; output: number | null }
  /** Lends the buffer that the next levels come back in, so none pile up for a slow page. */
  | Levels
  /** The first engine of a session brings the port to its worker. */
  | { type: "join-player"; session: number; audioPort?: MessagePort }
  | { type: "leave-player" }
  | { type: "stop" };

export type WorkletToPage = Levels | { type: "left-player" } | { type: "stopped" };
