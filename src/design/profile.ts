import type { Plant } from "../acoustics/plant.ts";
import type { FrequencyGrid } from "../math/frequency-grid.ts";
import type { TransferMatrix } from "../math/transfer-matrix.ts";
import type { PlainPlayback } from "./plain-playback.ts";

export interface ProfileSettings {
  grid: Required<FrequencyGrid>;
  beta: number;
  /** The rig's linear bound on the drive of any driver. */
  maxDrive: number;
}

/** Fills `filters` (drivers × ears) with spectra that have no bulk delay, and drive at most `maxDrive`. */
export type Profile = (plant: Plant, plain: PlainPlayback, maxDrive: number, filters: TransferMatrix) => void;
