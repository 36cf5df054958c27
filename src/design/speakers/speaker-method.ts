import { copyOfPlant } from "../../acoustics/direct-plant.ts";
import { coverageWarnings } from "../../acoustics/heads/coverage.ts";
import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { createPlantModel, type Plant, type PlantModel } from "../../acoustics/plant.ts";
import { measuredSeats } from "../../acoustics/rooms/measured-room.ts";
import { EarfieldError } from "../../errors.ts";
import type { Pose } from "../../geometry/pose.ts";
import { distance } from "../../geometry/vector.ts";
import type { FrequencyGrid } from "../../math/frequency-grid.ts";
import { addScaled } from "../../math/spectrum.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { zonesOf } from "../../rig/bands.ts";
import { PROFILES } from "../../rig/profiles.ts";
import { seatsOf } from "../../rig/rig.ts";
import { toleranceOf } from "../../rig/tolerance.ts";
import { peakDrives } from "../bounded-solver.ts";
import type { Method } from "../method.ts";
import { BinauralField, type Delivery } from "../scenes/binaural-field.ts";
import { PannedField, suitsPanning } from "../scenes/panned-field.ts";
import { crossoverGains } from "./crossover.ts";
import { layoutWarnings } from "./layout-warnings.ts";
import type { PlainPlayback, Timing } from "./plain-playback.ts";
import type { Profile, ProfileSettings, Reference } from "./profiles/profile.ts";
import { programmeLevel } from "./profiles/timbre.ts";
import { ZoneDesign } from "./zone-design.ts";

/** The zone nearest this frequency sets the timing and level for the others. */
const MAIN_HZ = 1000;

/** Crosstalk cancellation on loudspeakers. */
export class SpeakerMethod implements Method {
  readonly inputs: number;
  readonly headNames: string[];
  readonly warnings: string[];
  /** From the drivers to the ears, at the seat. */
  readonly flightSeconds: number;
  readonly obeysMaxDrive = true;
  readonly fillsHeadroom = false;
  private readonly isCausal?: boolean;
  private readonly model: PlantModel;
  private readonly seat: Plant;
  private readonly zones: ZoneDesign[];
  private readonly mainZone: number;
  private readonly scaleOf?: (plant: Plant, timing: Timing) => number;
  /** Drivers × ears, overwritten by each design. */
  private readonly spectra: TransferMatrix;
  /** Drivers × ears: plain playback from the seat, as loud as the filters. */
  private readonly plainSpectra: TransferMatrix;
  private readonly plainGain: number;

  constructor(
    private readonly loaded: LoadedRig,
    settings: ProfileSettings,
    profile: Profile,
  ) {
    const { rig } = loaded;
    this.isCausal = settings.isCausal;
    this.model = createPlantModel(loaded, settings.grid, "design");
    this.scaleOf = profile.scaling?.(loaded.heads[0], settings.grid);
    this.headNames = this.model.headNames;
    this.warnings = [...coverageWarnings(loaded), ...this.model.warnings, ...layoutWarnings(rig)];
    const seat = this.model.plantAt(seatsOf(rig));
    const { rows: ears, columns: drivers, bins } = seat.transfer;
    this.seat = copyOfPlant(seat);
    this.inputs = rig.programme === "shared" ? 2 : ears;
    this.spectra = new TransferMatrix(drivers, ears, bins);
    this.plainSpectra = new TransferMatrix(drivers, ears, bins);

    const served = zonesOf(rig).filter((zone) => zone.drivers.length > 0);
    if (served.length === 0) {
      throw new EarfieldError(
        `No speaker's band lies below ${rig.sampleRate / 2} Hz. Widen one, or raise the sample rate.`,
      );
    }
    this.zones = served.map((zone) => new ZoneDesign(zone, seat, profile, settings));
    this.mainZone = Math.max(
      0,
      served.findLastIndex(({ lowHz }) => lowHz <= MAIN_HZ),
    );
    const { plans, reference } = this.plan(seat);
    this.flightSeconds = reference.flightSeconds;
    const setPlain = (gain: number): void => {
      this.plainSpectra.data.fill(0);
      for (const [at, zone] of this.zones.entries()) {
        zone.setPlain(seat, plans[at], reference, gain);
        zone.addPlainFilters(this.plainSpectra);
      }
    };
    const levelOf = (filters: TransferMatrix): number =>
      programmeLevel(seat.transfer.times(filters), settings.grid);
    setPlain(1);
    this.plainGain = levelOf(this.design(undefined, settings.maxDrive)) / levelOf(this.plain()) || 1;
    setPlain(this.plainGain);
  }

  /** For the seats if there are no `poses`. The result may be overwritten by the next call. */
  design(
    poses: readonly Pose[] | undefined,
    maxDrive: number,
    errorsMetres?: readonly number[],
  ): TransferMatrix {
    const plant = poses ? this.model.quickPlantAt(poses) : this.seat;
    const { plans, reference } = this.plan(plant, poses, errorsMetres);
    this.spectra.data.fill(0);
    for (const [at, zone] of this.zones.entries())
      zone.addFilters(plant, plans[at], reference, maxDrive, this.spectra);
    return this.forInputs(this.spectra);
  }

  /** The largest drive in the last design, in the terms of `maxDrive`. */
  peakDrive(): number {
    return peakDrives(this.spectra).reduce((most, drive) => Math.max(most, drive));
  }

  /** No cancellation, at the same loudness. */
  plain(): TransferMatrix {
    return this.forInputs(this.plainSpectra);
  }

  /** With no filters at all: each input wired to one speaker, through the crossovers alone. */
  wiring(grid: FrequencyGrid): TransferMatrix {
    const wiring = new TransferMatrix(this.spectra.rows, this.spectra.columns, grid.frequenciesHz.length);
    for (const design of this.zones) {
      const gains = crossoverGains(design.zone, grid);
      design.plan(this.seat).shares.forEach((shares, ear) => {
        // Several speakers with no delays between them would comb, which would flatter the filters.
        const path = wiring.path(design.zone.drivers[shares.indexOf(Math.max(...shares))], ear);
        for (let bin = 0; bin < gains.length; bin++) path[2 * bin] += gains[bin];
      });
    }
    return this.forInputs(wiring);
  }

  sourceField(maxDrive: number): BinauralField {
    const { loaded, inputs } = this;
    // A field may ask twice for one design.
    let last: { key: string; delivery: Delivery } | undefined;
    const deliveryAt = (poses: readonly Pose[]): Delivery => {
      const key = JSON.stringify(poses);
      if (last?.key !== key) last = { key, delivery: this.deliveryAt(poses, maxDrive) };
      return last.delivery;
    };
    if (suitsPanning(loaded)) return new PannedField(loaded, inputs, deliveryAt);
    return new BinauralField(loaded, inputs, PROFILES[loaded.rig.design.profile].isFlatAtEars, deliveryAt);
  }

  private deliveryAt(poses: readonly Pose[], maxDrive: number): Delivery {
    const plant = this.model.quickPlantAt(poses);
    const { plans, reference } = this.plan(plant, poses);
    const heard = (add: (zone: ZoneDesign, plan: PlainPlayback) => void): TransferMatrix => {
      this.spectra.data.fill(0);
      for (const [at, zone] of this.zones.entries()) add(zone, plans[at]);
      return plant.transfer.times(this.forInputs(this.spectra));
    };
    return {
      plain: heard((zone, plan) => zone.addFollowingPlain(plant, plan, reference, this.spectra)),
      filtered: heard((zone, plan) => zone.addFilters(plant, plan, reference, maxDrive, this.spectra)),
      plainGain: this.plainGain,
      flightSeconds: reference.flightSeconds,
      rangeMetres: reference.rangeMetres,
      engagement: reference.engagement,
    };
  }

  private plan(
    plant: Plant,
    poses?: readonly Pose[],
    errorsMetres?: readonly number[],
  ): { plans: PlainPlayback[]; reference: Reference } {
    const plans = this.zones.map((zone) => zone.plan(plant));
    const { flightSeconds, rangeMetres, engagement } = plans[this.mainZone];
    const plantScale = this.scaleOf?.(plant, plans[this.mainZone]) ?? 1;
    const { rig, room = {} } = this.loaded;
    const spreadsSeconds = measuredSeats(rig, room).map(({ position }, listener) => {
      const awayMetres = poses && this.isCausal ? distance(poses[listener].position, position) : 0;
      return toleranceOf(rig, listener, errorsMetres?.[listener], awayMetres) / rig.speedOfSound;
    });
    return { plans, reference: { flightSeconds, rangeMetres, plantScale, engagement, spreadsSeconds } };
  }

  /** With one programme for everyone, an input feeds every ear on its side. */
  private forInputs(byEar: TransferMatrix): TransferMatrix {
    if (byEar.columns === this.inputs) return byEar;
    const shared = new TransferMatrix(byEar.rows, 2, byEar.bins);
    for (let driver = 0; driver < byEar.rows; driver++) {
      for (let ear = 0; ear < byEar.columns; ear++)
        addScaled(shared.path(driver, ear % 2), byEar.path(driver, ear), 1);
    }
    return shared;
  }
}
