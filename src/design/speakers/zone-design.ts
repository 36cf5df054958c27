import type { Plant } from "../../acoustics/plant.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import type { Zone } from "../../rig/bands.ts";
import { crossoverGains } from "./crossover.ts";
import { createPlainPlanner, type PlainPlayback, writePlainFilters } from "./plain-playback.ts";
import type { FilterWriter, Profile, ProfileSettings, Reference } from "./profiles/profile.ts";

/** The filters for one zone's drivers, designed as if they were the whole rig. Matrices are drivers × ears. */
export class ZoneDesign {
  private readonly planPlain: (plant: Plant) => PlainPlayback;
  private readonly gains: Float64Array;
  private readonly ownTransfer: TransferMatrix;
  private readonly spectra: TransferMatrix;
  private writeFilters: FilterWriter | undefined;

  constructor(
    readonly zone: Zone,
    seat: Plant,
    private readonly profile: Profile,
    private readonly settings: ProfileSettings,
  ) {
    const { rows: ears, bins } = seat.transfer;
    this.ownTransfer = new TransferMatrix(ears, zone.drivers.length, bins);
    this.spectra = new TransferMatrix(zone.drivers.length, ears, bins);
    this.gains = crossoverGains(zone, settings.grid);
    this.planPlain = createPlainPlanner(this.ownPlant(seat).sources);
  }

  /** Plain playback on this zone's drivers, from the whole rig's plant. */
  plan(plant: Plant): PlainPlayback {
    return this.planPlain(this.ownPlant(plant));
  }

  /** Adds this zone's filters to the rig's. The first call must be for the seats. */
  addFilters(
    plant: Plant,
    plain: PlainPlayback,
    reference: Reference,
    maxDrive: number,
    sum: TransferMatrix,
  ): void {
    const own = this.ownPlant(plant);
    this.writeFilters ??= this.profile.prepare(own, plain, reference, this.settings);
    this.writeFilters(own, plain, reference, maxDrive, this.spectra);
    this.addSpectra(sum);
  }

  addPlainFilters(plant: Plant, plain: PlainPlayback, reference: Reference, sum: TransferMatrix): void {
    writePlainFilters(this.ownPlant(plant), plain, reference, this.settings.grid, this.spectra);
    this.addSpectra(sum);
  }

  private addSpectra(sum: TransferMatrix): void {
    const { gains } = this;
    this.zone.drivers.forEach((driver, own) => {
      for (let ear = 0; ear < sum.columns; ear++) {
        const from = this.spectra.path(own, ear);
        const to = sum.path(driver, ear);
        for (let at = 0; at < to.length; at++) to[at] += gains[at >> 1] * from[at];
      }
    });
  }

  private ownPlant(plant: Plant): Plant {
    const { drivers } = this.zone;
    const { rows: ears, columns } = plant.transfer;
    if (drivers.length === columns) return plant;
    const arrivalSeconds = new Float64Array(ears * drivers.length);
    for (let ear = 0; ear < ears; ear++) {
      drivers.forEach((driver, own) => {
        this.ownTransfer.path(ear, own).set(plant.transfer.path(ear, driver));
        arrivalSeconds[ear * drivers.length + own] = plant.arrivalSeconds[ear * columns + driver];
      });
    }
    const sources = plant.sources.map((all) => drivers.map((driver) => all[driver]));
    return { transfer: this.ownTransfer, arrivalSeconds, sources };
  }
}
