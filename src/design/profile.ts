import type { Plant } from "../acoustics/plant.ts";
import type { FrequencyGrid } from "../math/frequency-grid.ts";
import type { TransferMatrix } from "../math/transfer-matrix.ts";
import type { PlainPlayback } from "./plain-playback.ts";

export interface ProfileSettings {
  grid: Required<FrequencyGrid>;
  beta: number;
  /** Linear bound on the drive of any driver. */
  maxDrive: number;
}

/** Fills `filters` (drivers × ears) with spectra that have no bulk delay. */
export type Profile = (plant: Plant, plain: PlainPlayback, filters: TransferMatrix) => void;
