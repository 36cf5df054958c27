import type { Plant } from "../../acoustics/plant.ts";
import { addScaled, scaleInPlace } from "../../math/spectrum.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import type { Zone } from "../../rig/bands.ts";
import { crossoverGains } from "./crossover.ts";
import { expectedPlant } from "./expected-plant.ts";
import { NeighbourGuard } from "./neighbour-guard.ts";
import { createPlainPlanner, type PlainPlayback, writePlainFilters } from "./plain-playback.ts";
import type { FilterWriter, Profile, ProfileSettings, Reference } from "./profiles/profile.ts";

/** The filters for one zone's drivers, designed as if they were the whole rig. Matrices are drivers × ears. */
export class ZoneDesign {
  private readonly planPlain: (plant: Plant) => PlainPlayback;
  private readonly gains: Float64Array;
  private readonly ownTransfer: TransferMatrix;
  private readonly spectra: TransferMatrix;
  private readonly plainSpectra: TransferMatrix;
  private expectedTransfer: TransferMatrix | undefined;
  private writeFilters: FilterWriter | undefined;
  private readonly neighbours: NeighbourGuard | undefined;

  constructor(
    readonly zone: Zone,
    seat: Plant,
    private readonly profile: Profile,
    private readonly settings: ProfileSettings,
  ) {
    const { rows: ears, bins } = seat.transfer;
    this.ownTransfer = new TransferMatrix(ears, zone.drivers.length, bins);
    this.spectra = new TransferMatrix(zone.drivers.length, ears, bins);
    this.plainSpectra = this.spectra.clone();
    this.gains = crossoverGains(zone, settings.grid);
    this.planPlain = createPlainPlanner(this.ownPlant(seat).sources);
    // A lone driver could spare the neighbours only by falling silent.
    if (ears > 2 && zone.drivers.length > 1)
      this.neighbours = new NeighbourGuard(this.ownPlant(seat), profile, settings);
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
    const own = this.expected(this.ownPlant(plant), plain, reference);
    this.writeFilters ??= this.profile.prepare(own, plain, reference, this.settings);
    this.writeFilters(own, plain, reference, maxDrive, this.spectra);
    this.fadeToPlain(reference.engagement);
    this.neighbours?.guard(own, maxDrive, this.spectra);
    this.addSpectra(this.spectra, sum);
  }

  /** Fixes this zone's plain playback, from the seats, at `gain`. */
  setPlain(seat: Plant, plain: PlainPlayback, reference: Reference, gain: number): void {
    writePlainFilters(this.ownPlant(seat), plain, reference, this.settings.grid, this.plainSpectra);
    scaleInPlace(this.plainSpectra.data, gain);
  }

  addPlainFilters(sum: TransferMatrix): void {
    this.addSpectra(this.plainSpectra, sum);
  }

  /** Adds plain playback that follows the listeners to their present poses. */
  addFollowingPlain(plant: Plant, plain: PlainPlayback, reference: Reference, sum: TransferMatrix): void {
    writePlainFilters(this.ownPlant(plant), plain, reference, this.settings.grid, this.spectra);
    this.addSpectra(this.spectra, sum);
  }

  private expected(own: Plant, plain: PlainPlayback, { spreadsSeconds }: Reference): Plant {
    if (!spreadsSeconds.some(Boolean)) return own;
    this.expectedTransfer ??= own.transfer.clone();
    return expectedPlant(own, plain, spreadsSeconds, this.settings.grid, this.expectedTransfer);
  }

  /** Whoever turns away from the speakers gets plain playback. */
  private fadeToPlain(engagement: readonly number[]): void {
    for (let ear = 0; ear < this.spectra.columns; ear++) {
      const kept = engagement[ear >> 1];
      for (let driver = 0; driver < this.spectra.rows && kept < 1; driver++) {
        const path = this.spectra.path(driver, ear);
        scaleInPlace(path, kept);
        addScaled(path, this.plainSpectra.path(driver, ear), 1 - kept);
      }
    }
  }

  private addSpectra(spectra: TransferMatrix, sum: TransferMatrix): void {
    const { gains } = this;
    this.zone.drivers.forEach((driver, own) => {
      for (let ear = 0; ear < sum.columns; ear++) {
        const from = spectra.path(own, ear);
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
