import type { Plant } from "../../../acoustics/plant.ts";
import type { FrequencyGrid } from "../../../math/frequency-grid.ts";
import type { TransferMatrix } from "../../../math/transfer-matrix.ts";
import type { Rig } from "../../../rig/rig.ts";
import type { PlainPlayback } from "../plain-playback.ts";

export interface ProfileSettings {
  method: Rig["design"]["method"];
  profile: Rig["design"]["profile"];
  grid: Required<FrequencyGrid>;
  beta: number;
  /** The rig's linear bound on the drive of any driver. */
  maxDrive: number;
  /** [listener]: the gain of the cancelling sound. */
  strengths: number[];
}

/** What all of a rig's zones agree on at one pose, so that they join up in time and level. */
export interface Reference {
  /** Filters are timed from this flight, so their bulk delay never moves. */
  flightSeconds: number;
  rangeMetres: number;
  /** Brings the whole rig's plant to a mean square of 1. */
  plantScale: number;
}

/** Fills `filters` (drivers × ears) with spectra that have no bulk delay, and drive at most `maxDrive`. */
export type Profile = (
  plant: Plant,
  plain: PlainPlayback,
  reference: Reference,
  maxDrive: number,
  filters: TransferMatrix,
) => void;

/** What a profile fixes once, it takes from the seats. */
export type ProfileMaker = (
  seat: Plant,
  plain: PlainPlayback,
  reference: Reference,
  settings: ProfileSettings,
) => Profile;
