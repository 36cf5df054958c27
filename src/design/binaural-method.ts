import type { LoadedRig } from "../acoustics/loaded-rig.ts";
import { createHead } from "../acoustics/plant.ts";
import { type FrequencyGrid, writeDelay } from "../math/frequency-grid.ts";
import { TransferMatrix } from "../math/transfer-matrix.ts";
import type { Method } from "./method.ts";
import { BinauralField } from "./scenes/binaural-field.ts";

/** Ordinary headphones: each input goes straight to its ear, and sources are heard through the listener's head. */
export class BinauralMethod implements Method {
  readonly inputs = 2;
  readonly headNames: string[];
  readonly warnings: string[] = [];
  readonly flightSeconds = 0;
  readonly obeysMaxDrive = false;
  readonly fillsHeadroom = false;
  private readonly straight: TransferMatrix;

  constructor(
    private readonly loaded: LoadedRig,
    grid: FrequencyGrid,
  ) {
    this.headNames = [createHead(loaded, 0, { grid, speedOfSound: loaded.rig.speedOfSound }).name];
    this.straight = this.wiring(grid);
  }

  design(): TransferMatrix {
    return this.straight;
  }

  peakDrive(): number {
    return 1;
  }

  plain(): TransferMatrix {
    return this.straight;
  }

  wiring(grid: FrequencyGrid): TransferMatrix {
    const wiring = new TransferMatrix(2, 2, grid.frequenciesHz.length);
    for (const ear of [0, 1]) writeDelay(wiring.path(ear, ear), grid, 0);
    return wiring;
  }

  sourceField(): BinauralField {
    return new BinauralField(this.loaded, 2, false);
  }
}
