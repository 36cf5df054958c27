import { EarfieldError } from "../../errors.ts";
import { distance, type Vector3 } from "../../geometry/vector.ts";
import { applyDelay, listGrid } from "../../math/frequency-grid.ts";
import { energyOf, peakIndex } from "../../math/samples.ts";
import { mean, smoothStep } from "../../math/scalar.ts";
import { addConjugateProduct } from "../../math/spectrum.ts";
import { type Cup, driverPosition } from "../../rig/cup-geometry.ts";
import { cupTransfer, SOLVED_HZ, SOLVED_STEP_HZ } from "./headphone-acoustics.ts";

/** A prototype's impulse responses, as its file holds them. */
export interface MeasuredCup {
  name: string;
  sampleRate: number;
  /** [driver][point], all of one length. */
  responses: Float32Array[];
  /** [driver][point]: to be added to each response. */
  delaysSamples: Float64Array;
  warnings: string[];
}

/** From the moment that a driver sounds. It closes when the solved grid can no longer resolve an echo. */
const WINDOW_SECONDS = { opens: -0.0015, open: -0.0005, closes: 0.0035, closed: 1 / SOLVED_STEP_HZ };
/** Where level and delay are compared with the simulation's: clear of leaks below and of break-up above. */
const MATCHED_HZ = [500, 6000];
/** The share of the sample rate that a recorder's anti-aliasing filter leaves alone. */
const USABLE_BAND = 0.45;
const FINE_STEP_SECONDS = 1e-7;
const FINE_STEPS = 3000;
/** Below this correlation with the simulation, the file is probably of another cup or in another order. */
const LEAST_LIKENESS = 0.6;

const slopeAt = (response: Float32Array, tap: number): number =>
  response[tap] - (tap > 0 ? response[tap - 1] : 0);

/** When the drivers sounded, in the file's samples: the peak of all responses, each brought forward by its flight. */
function emissionSamples({ responses, delaysSamples }: MeasuredCup, flightsSamples: number[]): number {
  const shifts = flightsSamples.map((flight, path) => Math.round(delaysSamples[path] - flight));
  const earliest = shifts.reduce((a, b) => Math.min(a, b));
  const energy = new Float64Array(responses[0].length + shifts.reduce((a, b) => Math.max(a, b)) - earliest);
  responses.forEach((response, path) => {
    for (let tap = 0; tap < response.length; tap++)
      energy[tap + shifts[path] - earliest] += slopeAt(response, tap) ** 2;
  });
  return earliest + peakIndex(energy);
}

/**
 * [frequency], each [point][driver][re, im], with time counted from `emission`. A closed cup holds its pressure, so
 * cutting a response off would lose bass: the window is applied to its slope, and the result summed again.
 * Responses that are no longer than the window are taken whole.
 */
function windowedSpectra(
  measured: MeasuredCup,
  points: number,
  emission: number,
  frequenciesHz: readonly number[],
): Float64Array[] {
  const { responses, delaysSamples, sampleRate } = measured;
  const { opens, open, closes, closed } = WINDOW_SECONDS;
  const taps = responses[0].length;
  const isWhole = taps <= (closed - opens) * sampleRate;
  const pieces = responses.map((response, path) => {
    const zero = emission - delaysSamples[path];
    if (isWhole) return { start: -zero, samples: Float64Array.from(response) };
    const first = Math.max(0, Math.ceil(zero + opens * sampleRate));
    const length = Math.max(0, Math.min(taps, Math.ceil(zero + closed * sampleRate)) - first);
    const samples = new Float64Array(length).map((_, tap) => {
      const seconds = (first + tap - zero) / sampleRate;
      return (
        slopeAt(response, first + tap) *
        smoothStep(seconds, opens, open) *
        smoothStep(seconds, closed, closes)
      );
    });
    return { start: first - zero, samples };
  });
  const drivers = responses.length / points;
  return frequenciesHz.map((frequencyHz) => {
    const step = (2 * Math.PI * frequencyHz) / sampleRate;
    const [stepRe, stepIm] = [Math.cos(step), -Math.sin(step)];
    // A running sum is 1/(1 − e^(−jω)) = e^(j(ω − π)/2) / 2 sin(ω/2).
    const [gain, turn] = isWhole ? [1, 0] : [0.5 / Math.sin(step / 2), (step - Math.PI) / 2];
    const matrix = new Float64Array(2 * responses.length);
    pieces.forEach(({ start, samples }, path) => {
      let re = 0;
      let im = 0;
      for (let tap = samples.length - 1; tap >= 0; tap--) {
        const nextRe = samples[tap] + re * stepRe - im * stepIm;
        im = re * stepIm + im * stepRe;
        re = nextRe;
      }
      const [cosine, sine] = [Math.cos(turn - step * start), Math.sin(turn - step * start)];
      const at = 2 * ((path % points) * drivers + Math.floor(path / points));
      matrix[at] = gain * (re * cosine - im * sine);
      matrix[at + 1] = gain * (re * sine + im * cosine);
    });
    return matrix;
  });
}

const sizeOf = (matrix: Float64Array): number => Math.sqrt(energyOf(matrix));

/** How much later `heard` is than `simulated`, at the peak of their correlation's envelope, and that peak (0 to 1). */
function correlate(
  points: readonly Vector3[],
  simulated: Float64Array[],
  heard: Float64Array[],
  frequenciesHz: number[],
): { lagSeconds: number; likeness: number } {
  const [ours, theirs] = [simulated, heard].map((plant) => cupTransfer({ points, plant }));
  const cross = new Float64Array(2 * frequenciesHz.length);
  for (let point = 0; point < ours.rows; point++) {
    for (let driver = 0; driver < ours.columns; driver++)
      addConjugateProduct(cross, ours.path(point, driver), theirs.path(point, driver));
  }
  const sizes = simulated.map((matrix, bin) => sizeOf(matrix) * sizeOf(heard[bin]));
  const whitened = cross.map((value, at) => value / sizes[at >> 1]);
  const grid = listGrid(frequenciesHz);
  let best = { lagSeconds: 0, likeness: 0 };
  for (let step = -FINE_STEPS; step <= FINE_STEPS; step++) {
    cross.set(whitened);
    applyDelay(cross, grid, -step * FINE_STEP_SECONDS);
    const [re, im] = [0, 1].map((part) => mean(cross.filter((_, at) => at % 2 === part)));
    if (Math.hypot(re, im) > best.likeness)
      best = { lagSeconds: step * FINE_STEP_SECONDS, likeness: Math.hypot(re, im) };
  }
  return best;
}

/** A measurement with its recorder's delay and gain taken out. Those are common to all paths; all else is kept. */
export class CalibratedCup {
  /** The measurement says nothing outside these frequencies. */
  readonly lowestHz = SOLVED_STEP_HZ;
  readonly highestHz: number;
  readonly warnings: string[];
  private readonly emission: number;
  private readonly gain: number;

  /** `simulated` is the same cup's plant at `SOLVED_HZ`, whose sound arrives when geometry says. */
  constructor(
    private readonly measured: MeasuredCup,
    cup: Cup,
    private readonly points: readonly Vector3[],
    simulated: Float64Array[],
    speedOfSound: number,
  ) {
    const { name, sampleRate } = measured;
    this.highestHz = USABLE_BAND * sampleRate;
    const flightsSamples = cup.drivers.flatMap((place) =>
      points.map((point) => (sampleRate * distance(driverPosition(cup, place), point)) / speedOfSound),
    );
    const roughEmission = emissionSamples(measured, flightsSamples);
    const matchedHz = SOLVED_HZ.filter(
      (hz) => hz >= MATCHED_HZ[0] && hz <= Math.min(MATCHED_HZ[1], this.highestHz),
    );
    const expected = matchedHz.map((hz) => simulated[SOLVED_HZ.indexOf(hz)]);
    const heard = windowedSpectra(measured, points.length, roughEmission, matchedHz);
    this.gain = Math.exp(mean(expected.map((matrix, bin) => Math.log(sizeOf(matrix) / sizeOf(heard[bin])))));
    if (!Number.isFinite(this.gain)) {
      throw new EarfieldError(
        `${name} holds no sound from ${MATCHED_HZ.join(" to ")} Hz. Give impulse responses.`,
      );
    }
    const { lagSeconds, likeness } = correlate(points, expected, heard, matchedHz);
    this.emission = roughEmission + lagSeconds * sampleRate;

    this.warnings = [...measured.warnings];
    if (likeness < LEAST_LIKENESS) {
      this.warnings.push(
        `${name} is unlike the cup that the rig describes (correlation ${likeness.toFixed(2)}). Check the order of its drivers and control points, and that all its responses share one time origin.`,
      );
    }
    if (this.highestHz < SOLVED_HZ[SOLVED_HZ.length - 1]) {
      this.warnings.push(
        `${name} is sampled at ${sampleRate} Hz, so the simulated cup stands in above ${Math.round(this.highestHz)} Hz. Measure at 32000 Hz or more.`,
      );
    }
  }

  covers(frequencyHz: number): boolean {
    return frequencyHz >= this.lowestHz && frequencyHz <= this.highestHz;
  }

  /** [frequency], each [point][driver][re, im]. */
  plantAt(frequenciesHz: readonly number[]): Float64Array[] {
    return windowedSpectra(this.measured, this.points.length, this.emission, frequenciesHz).map((matrix) =>
      matrix.map((value) => this.gain * value),
    );
  }
}
