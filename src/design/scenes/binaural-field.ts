import { diffuseFieldEqualiser } from "../../acoustics/heads/equalisation.ts";
import { type EarPair, type Head, keepOutside } from "../../acoustics/heads/head.ts";
import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { createHead } from "../../acoustics/plant.ts";
import type { Pose } from "../../geometry/pose.ts";
import { distance, dot, norm, unit, type Vector3 } from "../../geometry/vector.ts";
import { applyDelay, type FrequencyGrid, fftGrid } from "../../math/frequency-grid.ts";
import { nextPowerOfTwo, smoothStep } from "../../math/scalar.ts";
import { multiplySpectrum } from "../../math/spectrum.ts";
import type { TransferMatrix } from "../../math/transfer-matrix.ts";
import { seatsOf } from "../../rig/rig.ts";
import { type Hearing, ownPoints, straightHearing } from "./hearing.ts";
import type { SourceField } from "./source-field.ts";

const LENGTH_SECONDS = 0.005;
/** Room for the near ear's lead, and for the window's edge before it. */
const DELAY_SECONDS = 0.0013;
const BASS_HZ = { modelled: 150, measured: 560 };

/** What a rig's model hears at one pose. Each matrix is ears × inputs, on the design's grid. */
export interface Delivery {
  filtered: TransferMatrix;
  plain: TransferMatrix;
  /** What brings `plain` to the loudness of the filters. */
  plainGain: number;
  /** The flight and distance from the speakers, which both matrices include. */
  flightSeconds: number;
  rangeMetres: number;
  /** [listener]: 1 facing the speakers, and 0 turned away, where both inputs sound too alike to undo. */
  engagement: readonly number[];
}

/** The ear signals that a source gives each listener, from their own head. The rig's filters then deliver them. */
export class BinauralField implements SourceField {
  readonly feeds = "inputs";
  readonly rows: number;
  readonly layout: SourceField["layout"];
  protected readonly grid: Required<FrequencyGrid>;
  private readonly speedOfSound: number;
  private readonly listeners: { head: Head; equaliser?: Float64Array }[];
  private readonly seats: Pose[];
  private atSeats: { plains: TransferMatrix[]; rangeMetres: number } | undefined;

  /**
   * `inputs` is two for each listener, or two in all, which then follow the first. Filters that are flat at the
   * ears need the head's whole response. Any others leave the listener's own in place, so it is equalised out.
   * Headphones have no `deliveryAt`.
   */
  constructor(
    loaded: LoadedRig,
    inputs: number,
    isFlatAtEars: boolean,
    protected readonly deliveryAt?: (poses: readonly Pose[]) => Delivery,
  ) {
    const { sampleRate, speedOfSound } = loaded.rig;
    const fftSize = nextPowerOfTwo(LENGTH_SECONDS * sampleRate);
    this.rows = inputs;
    this.seats = seatsOf(loaded.rig);
    this.layout = {
      sampleRate,
      fftSize,
      tapCount: fftSize,
      delayFrames: Math.round(DELAY_SECONDS * sampleRate),
    };
    this.grid = fftGrid(fftSize, sampleRate);
    this.speedOfSound = speedOfSound;
    this.listeners = Array.from({ length: inputs / 2 }, (_, listener) => ({
      head: createHead(loaded, listener, { grid: this.grid, speedOfSound }),
      equaliser: isFlatAtEars ? undefined : diffuseFieldEqualiser(loaded, listener, this.grid),
    }));
  }

  write(sources: readonly Vector3[], spectra: TransferMatrix, column: number): void {
    this.listeners.forEach(({ head }, listener) => {
      const source = keepOutside(sources[listener], head);
      const ears = [spectra.path(2 * listener, column), spectra.path(2 * listener + 1, column)] as const;
      const [left, right] = head.respond(source, ears);
      const flightSeconds = norm(source) / this.speedOfSound;
      for (const spectrum of ears) applyDelay(spectrum, this.grid, -flightSeconds);
      this.toInputs(listener, source, ears, [left - flightSeconds, right - flightSeconds]);
    });
  }

  hearings(poses: readonly Pose[]): Hearing[] {
    const bins = this.grid.frequenciesHz.length;
    if (!this.deliveryAt) return [straightHearing(bins)];
    if (!this.atSeats) {
      const { plain, plainGain, rangeMetres } = this.deliveryAt(this.seats);
      const plains = this.listeners.map((_, listener) => ownPoints(plain, listener, bins, plainGain));
      this.atSeats = { plains, rangeMetres };
    }
    // Plain stereo combs away from the seat, so the seat's is the measure. The distance is left to change the level.
    const { filtered, rangeMetres, engagement } = this.deliveryAt(poses);
    const toSeat = rangeMetres / this.atSeats.rangeMetres;
    return this.atSeats.plains.map((plain, listener) => ({
      filtered: ownPoints(filtered, listener, bins, toSeat),
      plain,
      engagement: engagement[listener],
    }));
  }

  /** Turns what a listener's `ears` hear of a source into the rig's inputs, in place. */
  protected toInputs(
    listener: number,
    source: Vector3,
    ears: EarPair<Float64Array>,
    _onsetSeconds: EarPair<number>,
  ): void {
    const { head, equaliser } = this.listeners[listener];
    if (!equaliser) return;
    ears.forEach((spectrum, ear) => {
      multiplySpectrum(spectrum, equaliser);
      this.restoreBass(spectrum, source, head.ears[ear]);
    });
  }

  /** Measurements hold no deep bass. There a head is a small sphere, which delays by 3/2 of its radius (Kuhn 1977). */
  private restoreBass(spectrum: Float64Array, source: Vector3, ear: Vector3): void {
    const leadSeconds = (1.5 * dot(unit(source), ear)) / this.speedOfSound;
    const { frequenciesHz } = this.grid;
    for (let bin = 0; frequenciesHz[bin] < BASS_HZ.measured; bin++) {
      const kept = smoothStep(frequenciesHz[bin], BASS_HZ.modelled, BASS_HZ.measured);
      const gain = (1 - kept) / distance(source, ear);
      const phase = 2 * Math.PI * frequenciesHz[bin] * leadSeconds;
      spectrum[2 * bin] = kept * spectrum[2 * bin] + gain * Math.cos(phase);
      spectrum[2 * bin + 1] = kept * spectrum[2 * bin + 1] + gain * Math.sin(phase);
    }
  }
}
