import type { HrirSet } from "../../../acoustics/heads/hrir-set.ts";
import type { Plant } from "../../../acoustics/plant.ts";
import type { FrequencyGrid } from "../../../math/frequency-grid.ts";
import type { TransferMatrix } from "../../../math/transfer-matrix.ts";
import type { FirLayout } from "../../fir.ts";
import type { PlainPlayback, Timing } from "../plain-playback.ts";

export interface ProfileSettings {
  grid: Required<FrequencyGrid>;
  beta: number;
  /** The rig's linear bound on the drive of any driver. */
  maxDrive: number;
  /** [listener]: the gain of the cancelling sound. */
  strengths: number[];
  /** Whether a pair's filters are to be causal, as those for a long window on a room must be. */
  isCausal?: boolean;
}

/** What all of a rig's zones agree on at one pose, so that they join up in time and level. */
export interface Reference extends Timing {
  /** The profile's scaling of the whole rig's plant. */
  plantScale: number;
  /** [listener]: how much cancellation to apply. */
  engagement: readonly number[];
  /** [listener]: the tolerance in where the ears are, as a time of flight. */
  spreadsSeconds: readonly number[];
}

/** Fills `filters` (drivers × ears) with spectra that have no bulk delay, and drive at most `maxDrive`. */
export type FilterWriter = (
  plant: Plant,
  plain: PlainPlayback,
  reference: Reference,
  maxDrive: number,
  filters: TransferMatrix,
) => void;

/** What the filters for loudspeakers aim at, and how they are scaled and cut. */
export interface Profile {
  /** What a profile fixes once, it takes from the seats. */
  prepare(seat: Plant, plain: PlainPlayback, reference: Reference, settings: ProfileSettings): FilterWriter;
  /** The gain on the plant that β is meant for, given the first listener's measured head. 1 by default. */
  scaling?(head: HrirSet | null, grid: Required<FrequencyGrid>): (plant: Plant, timing: Timing) => number;
  /** [bin]: the share of a leak that is worth cancelling between speakers far apart. All of it by default. */
  reach?(grid: FrequencyGrid): Float64Array;
  /** The window's edges, where they are not the usual ones. */
  fadeFrames?(tapCount: number, sampleRate: number): FirLayout["fadeFrames"];
}
