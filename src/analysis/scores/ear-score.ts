import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { Designer } from "../../design/designer.ts";
import { SceneDesigner } from "../../design/scenes/scene-designer.ts";
import { toRoomFrame } from "../../geometry/pose.ts";
import { fromSpherical, toDegrees, toRadians, type Vector3 } from "../../geometry/vector.ts";
import { dbToGain, mean, powerToDb } from "../../math/scalar.ts";

export const SOURCE_METRES = 1.5;
const DIRECTIONS = 60;
const GOLDEN_ANGLE_DEG = 137.508;
/** In the head's frame. They cover the sphere evenly, and lie between the places that the design solves for. */
export const EAR_SOURCES: readonly Vector3[] = Array.from({ length: DIRECTIONS }, (_, index) =>
  fromSpherical(
    GOLDEN_ANGLE_DEG * (index + 0.5),
    toDegrees(Math.asin((2 * index + 1) / DIRECTIONS - 1)),
    SOURCE_METRES,
  ),
);
/** Close enough together for the interaural phase to be followed from one to the next. */
export const ITD_HZ: readonly number[] = [250, 500, 750, 1000];
const SPREAD_DB = 1;
const SPREAD_DEG = 5;
const SPREAD_TRIALS = 16;

/** The pressure at the canal, at one frequency. */
export interface CanalResponse {
  frequencyHz: number;
  /** [source of `EAR_SOURCES`][left, right][re, im], on the head. */
  real: Float64Array;
  /** [driver][re, im], in the cup. */
  inCup: Float64Array;
}

/** Absolute differences between the headphones and the real source, as means over directions. */
export interface EarErrors {
  /** [frequency], over both ears. */
  levelErrorDb: number[];
  /** [frequency] */
  ildErrorDb: number[];
  /** The interaural phase delay, from 250 Hz to 1 kHz. */
  itdErrorMicroseconds: number;
  /** Of the mean real ITD. */
  itdErrorPercent: number;
}

/** [frequency], each [source][output][re, im]: the finished FIR filters, without their common gain and delay. */
function driveSpectra(loaded: LoadedRig, frequenciesHz: number[]): Float64Array[] {
  const { rig } = loaded;
  // Routing makes up for a prototype's wiring, which the simulated cup does not have.
  const designer = new Designer({
    ...loaded,
    rig: { ...rig, headphones: rig.headphones && { ...rig.headphones, routing: undefined } },
  });
  const channels = EAR_SOURCES.map((source) => ({ position: toRoomFrame(designer.seats[0], source) }));
  const { taps } = new SceneDesigner(designer, channels).design();
  const gain = dbToGain(-designer.headroomDb);
  return frequenciesHz.map((frequencyHz) => {
    const phases = Float64Array.from(
      taps[0],
      (_, tap) => (-2 * Math.PI * frequencyHz * (tap - designer.delayFrames)) / designer.sampleRate,
    );
    const [cosines, sines] = [phases.map(Math.cos), phases.map(Math.sin)];
    const spectra = new Float64Array(2 * taps.length);
    taps.forEach((path, index) => {
      for (let tap = 0; tap < path.length; tap++) {
        spectra[2 * index] += gain * path[tap] * cosines[tap];
        spectra[2 * index + 1] += gain * path[tap] * sines[tap];
      }
    });
    return spectra;
  });
}

/** Laid out as `real` is. `faults` is [output][dB, degrees]. */
function heardAt({ inCup, real }: CanalResponse, drives: Float64Array, faults: number[][]): Float64Array {
  const heard = new Float64Array(real.length);
  const drivers = inCup.length / 2;
  faults.forEach(([decibels, degrees], output) => {
    const [re, im] = inCup.subarray(2 * (output % drivers));
    const size = dbToGain(decibels) * Math.hypot(re, im);
    const phase = toRadians(degrees) + Math.atan2(im, re);
    const [pathRe, pathIm] = [size * Math.cos(phase), size * Math.sin(phase)];
    for (let source = 0; source < DIRECTIONS; source++) {
      const from = 2 * (source * faults.length + output);
      const to = 4 * source + (output < drivers ? 0 : 2);
      heard[to] += drives[from] * pathRe - drives[from + 1] * pathIm;
      heard[to + 1] += drives[from] * pathIm + drives[from + 1] * pathRe;
    }
  });
  return heard;
}

const levelDb = (pressures: Float64Array, at: number): number =>
  powerToDb(pressures[2 * at] ** 2 + pressures[2 * at + 1] ** 2);

/** [source], in seconds. `pressures` begins with those at `ITD_HZ`. */
function interauralDelays(pressures: Float64Array[]): number[] {
  return EAR_SOURCES.map((_, source) => {
    let delay = 0;
    return mean(
      ITD_HZ.map((frequencyHz, bin) => {
        const [leftRe, leftIm, rightRe, rightIm] = pressures[bin].subarray(4 * source);
        const turns = (Math.atan2(leftIm, leftRe) - Math.atan2(rightIm, rightRe)) / (2 * Math.PI);
        delay = (turns + Math.round(delay * frequencyHz - turns)) / frequencyHz;
        return delay;
      }),
    );
  });
}

function errorsOf(heard: Float64Array[], real: Float64Array[]): EarErrors {
  const differences = heard.map((pressures, bin) =>
    EAR_SOURCES.map((_, source) =>
      [2 * source, 2 * source + 1].map((at) => levelDb(pressures, at) - levelDb(real[bin], at)),
    ),
  );
  const realDelays = interauralDelays(real);
  const delayError = mean(
    interauralDelays(heard).map((delay, source) => Math.abs(delay - realDelays[source])),
  );
  return {
    levelErrorDb: differences.map((bySource) => mean(bySource.flat().map(Math.abs))),
    ildErrorDb: differences.map((bySource) => mean(bySource.map(([left, right]) => Math.abs(left - right)))),
    itdErrorMicroseconds: 1e6 * delayError,
    itdErrorPercent: (100 * delayError) / mean(realDelays.map(Math.abs)),
  };
}

/** With ideal drivers, and on average over sets whose gains and phases are each off by a uniform, seeded amount. */
export function scoreEar(
  loaded: LoadedRig,
  responses: CanalResponse[],
): EarErrors & { withSpread: EarErrors } {
  const drives = driveSpectra(
    loaded,
    responses.map(({ frequencyHz }) => frequencyHz),
  );
  // Park and Miller's generator, on (−1, 1).
  let state = 123_456_789;
  const random = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2 ** 30 - 1;
  };
  const trial = (spread: number): EarErrors => {
    const faults = Array.from(responses[0].inCup, () => [
      spread * SPREAD_DB * random(),
      spread * SPREAD_DEG * random(),
    ]);
    return errorsOf(
      responses.map((response, bin) => heardAt(response, drives[bin], faults)),
      responses.map(({ real }) => real),
    );
  };
  const trials = Array.from({ length: SPREAD_TRIALS }, () => trial(1));
  const average = (pick: (errors: EarErrors) => number): number => mean(trials.map(pick));
  return {
    ...trial(0),
    withSpread: {
      levelErrorDb: responses.map((_, bin) => average((errors) => errors.levelErrorDb[bin])),
      ildErrorDb: responses.map((_, bin) => average((errors) => errors.ildErrorDb[bin])),
      itdErrorMicroseconds: average((errors) => errors.itdErrorMicroseconds),
      itdErrorPercent: average((errors) => errors.itdErrorPercent),
    },
  };
}
