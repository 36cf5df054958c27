import type { ConvolverShape } from "../dsp/convolver/partition-plan.ts";
import type { SceneConvolverLayout } from "../dsp/signal-path.ts";
import type { Pose } from "../geometry/pose.ts";
import type { Vector3 } from "../geometry/vector.ts";

/** The convolvers of a signal path: one turns ear signals into drivers' signals, and one places a scene. */
export type ConvolverName = "rig" | "scene";

/** Filters as `FilterPacker` packs them. They cross threads by transfer. */
export type Spectra = Float32Array<ArrayBuffer>;

/** All that a thread which never designs must know of a rig. Plain data, so that it can be posted. */
export interface PathLayout {
  sampleRate: number;
  shape: ConvolverShape;
  crossfadeFrames: number;
  /** The filters' bulk delay. */
  delayFrames: number;
  /** From the drivers to the ears, at the seat. */
  flightSeconds: number;
  /** The one gain on all paths. */
  headroomDb: number;
  seats: Pose[];
  warnings: string[];
  scene?: SceneConvolverLayout & {
    /** The delay of a source beyond that of the rig's own inputs. */
    extraDelayFrames: number;
    /** Where each channel starts. */
    positions: Vector3[];
  };
}

/** One set of filters to design. */
export type DesignRequest =
  | { convolver: "rig"; poses: readonly Pose[] | "bypass"; errorsMetres?: readonly number[] }
  | { convolver: "scene"; poses: readonly Pose[]; positions: readonly Vector3[] };
