import type { LoadedRig } from "../acoustics/loaded-rig.ts";
import type { ConvolverShape } from "../dsp/convolver/convolver.ts";
import type { FilterMatrix } from "../dsp/filter-matrix.ts";
import type { Pose } from "../geometry/pose.ts";
import type { FrequencyGrid } from "../math/frequency-grid.ts";
import { gainToDb } from "../math/scalar.ts";
import { isAllFinite } from "../math/spectrum.ts";
import type { TransferMatrix } from "../math/transfer-matrix.ts";
import { routingOf, seatsOf } from "../rig/rig.ts";
import { holdToSeat, MOVED_BOOST } from "./drive-bound.ts";
import { createFirMaker, peakGain } from "./fir.ts";
import type { Method } from "./method.ts";
import { METHOD_MAKERS } from "./methods.ts";
import { OutputRouting } from "./output-routing.ts";
import type { SourceField } from "./scenes/source-field.ts";
import { type DesignSettings, designSettings } from "./settings.ts";
import { Audition } from "./speakers/audition.ts";

const CROSSFADE_SECONDS = 0.01;
const QUANTUM_FRAMES = 128;
/** Keeps a full-scale tone just clear of the limiter. */
const PEAK_AFTER_HEADROOM = 0.99;
const BOUND_ATTEMPTS = 5;

function createMethod(loaded: LoadedRig, settings: DesignSettings): Method {
  const { rig, playback } = loaded;
  const method = METHOD_MAKERS[rig.design.method](loaded, settings);
  return rig.audition && playback
    ? new Audition(method, playback, rig.audition.listener, settings.grid)
    : method;
}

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
  readonly headNames: string[];
  /** [driver]: its output channel, from 0. */
  readonly channels: number[];
  /** The largest drive at the seat, relative to the input, before the headroom gain. */
  readonly boostDb: number;
  /** The one gain on all paths at all poses. */
  readonly headroomDb: number;
  readonly warnings: string[];
  private readonly method: Method;
  private readonly grid: Required<FrequencyGrid>;
  private readonly routing: OutputRouting;
  private readonly toFir: (spectra: TransferMatrix, gain: number) => FilterMatrix;
  private readonly headroom: number;
  private readonly maxDrive: number;
  /** The largest drive of the filters at the seat, as they are played. */
  private readonly seatPeak: number;

  constructor(loaded: LoadedRig) {
    const { rig } = loaded;
    const settings = designSettings(rig, loaded.room);
    this.sampleRate = rig.sampleRate;
    this.delayFrames = settings.delayFrames;
    this.crossfadeFrames = QUANTUM_FRAMES * Math.round((CROSSFADE_SECONDS * rig.sampleRate) / QUANTUM_FRAMES);
    this.seats = seatsOf(rig);
    this.toFir = createFirMaker(settings);
    this.grid = settings.grid;
    this.method = createMethod(loaded, settings);
    this.routing = new OutputRouting(routingOf(rig), rig.sampleRate);
    const { outputs, extraTaps, channels } = this.routing;
    this.shape = {
      inputs: this.method.inputs,
      outputs,
      tapCount: settings.tapCount + extraTaps,
      swapsOften: true,
    };
    this.channels = channels;
    this.flightSeconds = this.method.flightSeconds;
    this.headNames = this.method.headNames;
    this.warnings = [...loaded.warnings, ...this.method.warnings];

    const { maxDrive, peak } = this.fitBound(settings.maxDrive);
    this.maxDrive = maxDrive;
    const routedPeak = this.routing.isPlain
      ? peak
      : peakGain(this.finish(this.method.design(undefined, maxDrive), 1));
    this.headroom = Math.min(
      this.method.fillsHeadroom ? Number.MAX_VALUE : 1,
      PEAK_AFTER_HEADROOM / routedPeak,
    );
    this.seatPeak = this.headroom * routedPeak;
    this.boostDb = gainToDb(peak);
    this.headroomDb = gainToDb(this.headroom);
  }

  /** One finite pose for each listener, and its tracker's error if that is known. The seats by default. */
  design(poses?: readonly Pose[], errorsMetres?: readonly number[]): FilterMatrix {
    const spectra = this.method.design(poses, this.maxDrive, errorsMetres);
    // Only a pose absurdly far away can overflow the models.
    if (!isAllFinite(spectra.data)) return this.bypass();
    const filters = this.finish(spectra, this.headroom);
    return poses ? holdToSeat(filters, this.seatPeak) : filters;
  }

  /** No cancellation, at the same loudness and delay. */
  bypass(): FilterMatrix {
    return this.finish(this.method.plain(), this.headroom);
  }

  /** The filters at the seats as the acoustic model sees them: in the rig's order, with no routing. */
  driverFilters(): FilterMatrix {
    return this.toFir(this.method.design(undefined, this.maxDrive), this.headroom);
  }

  /** Drivers × inputs with no filters at all, for comparison. */
  wiring(grid: FrequencyGrid): TransferMatrix {
    return this.method.wiring(grid);
  }

  sourceField(): SourceField {
    return this.method.sourceField(this.maxDrive);
  }

  /** From spectra (drivers × inputs, on the design's grid) to filters as they are played. */
  finish(spectra: TransferMatrix, gain = this.headroom): FilterMatrix {
    return this.routing.route(spectra, this.grid, (corrected) => this.toFir(corrected, gain));
  }

  /** The bound applies at the design's bins. Where the finished filters ripple above it, it is tightened. */
  private fitBound(bound: number): { maxDrive: number; peak: number } {
    for (let attempt = 0, maxDrive = bound; ; attempt++) {
      const spectra = this.method.design(undefined, maxDrive);
      const peak = peakGain(this.toFir(spectra, 1));
      if (peak > 1.005 * bound && this.method.obeysMaxDrive && attempt < BOUND_ATTEMPTS) {
        maxDrive *= bound / peak;
        continue;
      }
      return { maxDrive: Math.min(maxDrive, MOVED_BOOST * this.method.peakDrive()), peak };
    }
  }
}
