import { coverageWarnings } from "../acoustics/coverage.ts";
import type { LoadedRig } from "../acoustics/loaded-rig.ts";
import { createPlantModel, type Plant, type PlantModel } from "../acoustics/plant.ts";
import type { ConvolverShape } from "../dsp/convolver.ts";
import type { FilterMatrix } from "../dsp/filter-matrix.ts";
import type { Pose } from "../geometry/pose.ts";
import { fftGrid } from "../math/frequency-grid.ts";
import { gainToDb } from "../math/scalar.ts";
import { addScaled, isAllFinite, scaleInPlace } from "../math/spectrum.ts";
import { TransferMatrix } from "../math/transfer-matrix.ts";
import { seatsOf } from "../rig/rig.ts";
import { peakDrives } from "./bounded-solver.ts";
import { createExactProfile } from "./exact-profile.ts";
import { createFirMaker, peakGain } from "./fir.ts";
import { createPlainPlanner, type PlainPlayback, writePlainFilters } from "./plain-playback.ts";
import type { Profile } from "./profile.ts";
import { createRobustProfile } from "./robust-profile.ts";
import { designSettings } from "./settings.ts";
import { programmeLevel } from "./timbre.ts";

const CROSSFADE_SECONDS = 0.01;
const QUANTUM_FRAMES = 128;
/** Keeps a full-scale tone just clear of the limiter. */
const PEAK_AFTER_HEADROOM = 0.99;
/** No pose may drive the speakers more than 3 dB harder than the seat does. */
const MOVED_BOOST = Math.SQRT2;

/** Turns a rig into filters, for any pose. All that does not depend on the pose is worked out once. */
export class Designer {
  readonly shape: ConvolverShape;
  readonly sampleRate: number;
  /** The filters' bulk delay, the same at every pose so that crossfades do not comb. */
  readonly delayFrames: number;
  readonly crossfadeFrames: number;
  readonly seats: Pose[];
  /** From the drivers to the ears, at the seat. */
  readonly flightSeconds: number;
  /** The largest drive at the seat, relative to the input, before the headroom gain. */
  readonly boostDb: number;
  /** The one gain on all paths at all poses. */
  readonly headroomDb: number;
  readonly warnings: string[];
  /** [ear][driver]: where each input goes when there are no filters at all. */
  readonly plainShares: number[][];
  private readonly model: PlantModel;
  private readonly planPlain: (plant: Plant) => PlainPlayback;
  private readonly profile: Profile;
  private readonly toFir: (spectra: TransferMatrix, gain: number) => FilterMatrix;
  /** Drivers × ears, overwritten by each design. */
  private readonly spectra: TransferMatrix;
  /** Plain playback from the seat, as loud as the filters. */
  private readonly plainSpectra: TransferMatrix;
  private readonly headroom: number;
  private readonly maxDrive: number;

  constructor(loaded: LoadedRig) {
    const { rig } = loaded;
    const settings = designSettings(rig);
    const grid = fftGrid(settings.fftSize, rig.sampleRate);
    this.sampleRate = rig.sampleRate;
    this.delayFrames = settings.delayFrames;
    this.crossfadeFrames = QUANTUM_FRAMES * Math.round((CROSSFADE_SECONDS * rig.sampleRate) / QUANTUM_FRAMES);
    this.seats = seatsOf(rig);
    this.warnings = [...loaded.warnings, ...coverageWarnings(loaded)];
    this.model = createPlantModel(loaded, grid);
    this.toFir = createFirMaker(settings);

    const seat = this.model.plantAt(this.seats);
    const { rows: ears, columns: drivers, bins } = seat.transfer;
    this.shape = { inputs: ears, outputs: drivers, tapCount: settings.tapCount, swapsOften: true };
    this.planPlain = createPlainPlanner(seat.sources);
    const plain = this.planPlain(seat);
    this.plainShares = plain.shares;
    this.flightSeconds = plain.flightSeconds;
    this.spectra = new TransferMatrix(drivers, ears, bins);
    this.plainSpectra = new TransferMatrix(drivers, ears, bins);

    this.profile =
      rig.design.profile === "exact"
        ? createExactProfile(ears, drivers, { ...settings, grid })
        : createRobustProfile(seat, plain, { ...settings, grid });
    const { maxDrive, peak } = this.designSeat(seat, plain, settings.maxDrive);
    this.maxDrive = Math.min(
      maxDrive,
      MOVED_BOOST * peakDrives(this.spectra).reduce((a, b) => Math.max(a, b)),
    );

    writePlainFilters(seat, plain, grid, this.plainSpectra);
    const levelOf = (spectra: TransferMatrix): number => programmeLevel(seat.transfer.times(spectra), grid);
    scaleInPlace(this.plainSpectra.data, levelOf(this.spectra) / levelOf(this.plainSpectra) || 1);

    this.headroom = Math.min(1, PEAK_AFTER_HEADROOM / peak);
    this.boostDb = gainToDb(peak);
    this.headroomDb = gainToDb(this.headroom);
  }

  get headNames(): string[] {
    return this.model.headNames;
  }

  /** One finite pose for each listener. */
  design(poses: readonly Pose[] = this.seats): FilterMatrix {
    const plant = this.model.plantAt(poses);
    const plain = this.planPlain(plant);
    this.profile(plant, plain, this.maxDrive, this.spectra);
    for (let ear = 0; ear < this.spectra.columns; ear++)
      this.fadeToPlain(ear, 1 - plain.engagement[ear >> 1]);
    // Only a pose absurdly far away can overflow the models.
    return isAllFinite(this.spectra.data) ? this.toFir(this.spectra, this.headroom) : this.bypass();
  }

  /** No cancellation, at the same loudness and delay. */
  bypass(): FilterMatrix {
    return this.toFir(this.plainSpectra, this.headroom);
  }

  /** The bound applies at the design's bins. Where the finished filters ripple above it, it is tightened. */
  private designSeat(seat: Plant, plain: PlainPlayback, bound: number): { maxDrive: number; peak: number } {
    for (let attempt = 0, maxDrive = bound; ; attempt++) {
      this.profile(seat, plain, maxDrive, this.spectra);
      const peak = peakGain(this.toFir(this.spectra, 1));
      if (!(peak > 1.005 * bound) || attempt === 5) return { maxDrive, peak };
      maxDrive *= bound / peak;
    }
  }

  private fadeToPlain(input: number, amount: number): void {
    for (let driver = 0; driver < this.spectra.rows && amount > 0; driver++) {
      const path = this.spectra.path(driver, input);
      scaleInPlace(path, 1 - amount);
      addScaled(path, this.plainSpectra.path(driver, input), amount);
    }
  }
}
