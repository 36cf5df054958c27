import type { LoadedRig } from "../acoustics/loaded-rig.ts";
import type { Pose } from "../geometry/pose.ts";
import type { FrequencyGrid } from "../math/frequency-grid.ts";
import type { TransferMatrix } from "../math/transfer-matrix.ts";
import type { SourceField } from "./scenes/source-field.ts";
import type { DesignSettings } from "./settings.ts";

/** One way of controlling the sound at the ears. Every matrix that it gives is drivers × inputs, with no bulk delay. */
export interface Method {
  readonly inputs: number;
  readonly headNames: string[];
  readonly warnings: string[];
  /** From the drivers to the ears, at the seat. */
  readonly flightSeconds: number;
  /** Whether `maxDrive` bounds the very outputs that `design` gives. */
  readonly obeysMaxDrive: boolean;
  /** Whether filters that need less than full scale are raised to it. */
  readonly fillsHeadroom: boolean;
  /**
   * For the seats if there are no `poses`. `errorsMetres` says how far wrong each pose may be. The result may be
   * overwritten by the next call.
   */
  design(
    poses: readonly Pose[] | undefined,
    maxDrive: number,
    errorsMetres?: readonly number[],
  ): TransferMatrix;
  /** The largest drive in the last design, in the terms of `maxDrive`. */
  peakDrive(): number;
  /** Ordinary playback, at the same loudness. */
  plain(): TransferMatrix;
  /** With no filters at all. */
  wiring(grid: FrequencyGrid): TransferMatrix;
  /** For sources that play through the filters designed with `maxDrive`. */
  sourceField(maxDrive: number): SourceField;
}

export type MethodMaker = (loaded: LoadedRig, settings: DesignSettings) => Method;
