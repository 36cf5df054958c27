import { DirectionMesh } from "../../geometry/direction-mesh.ts";
import { norm, unit, type Vector3 } from "../../geometry/vector.ts";
import { listGrid } from "../../math/frequency-grid.ts";
import { indices } from "../../math/samples.ts";
import { mean } from "../../math/scalar.ts";
import { powerOf } from "../../math/spectrum.ts";
import { createSpectrumSampler } from "../../math/spectrum-sampler.ts";
import type { HrirSet, ShellSurvey } from "./hrir-set.ts";

/** The measurements of a head that were made at one distance, ready to interpolate. */
export interface Shell extends ShellSurvey {
  mesh: DirectionMesh;
  /** [direction][left, right]: when the sound reaches the ear, relative to the mean over the shell. */
  lagSeconds: number[];
}

const CALIBRATION_HZ = [400, 500, 630];
const ONSET_ENERGY_SHARE = 0.1;

export function responseOf({ responses, tapCount }: HrirSet, measurement: number, ear: number): Float32Array {
  return responses.subarray((2 * measurement + ear) * tapCount, (2 * measurement + ear + 1) * tapCount);
}

/** Where a tenth of the energy has arrived. Unlike a peak or a threshold, this moves smoothly with direction. */
function onsetSamples(response: Float32Array): number {
  let remaining = 0;
  for (let tap = 0; tap < response.length; tap++)
    remaining += ONSET_ENERGY_SHARE * response[tap] * response[tap];
  for (let tap = 0; tap < response.length && remaining > 0; tap++) {
    const energy = response[tap] * response[tap];
    if (energy >= remaining) return tap + remaining / energy;
    remaining -= energy;
  }
  return 0;
}

function calibrationGain(set: HrirSet, measurements: number[]): number {
  const sample = createSpectrumSampler(listGrid(CALIBRATION_HZ), set.sampleRate, set.tapCount);
  const stride = Math.ceil(measurements.length / 100);
  const power = mean(
    measurements
      .filter((_, at) => at % stride === 0)
      .flatMap((measurement) =>
        [0, 1].map((ear) => mean(powerOf(sample(responseOf(set, measurement, ear))))),
      ),
  );
  return power > 0 ? 1 / Math.sqrt(power) : 1;
}

/** Equal for directions that agree to four places. */
const directionKey = (direction: Vector3): number =>
  (Math.round(direction[0] * 1e4) * 3e4 + Math.round(direction[1] * 1e4)) * 3e4 +
  Math.round(direction[2] * 1e4);

export const positionOf = ({ positions }: HrirSet, measurement: number): Vector3 => [
  positions[3 * measurement],
  positions[3 * measurement + 1],
  positions[3 * measurement + 2],
];

const directionsOf = (set: HrirSet, measurements: number[]): Vector3[] =>
  measurements.map((measurement) => unit(positionOf(set, measurement)));

function surveyShell(set: HrirSet, members: number[]): ShellSurvey {
  // Poles are often repeated at every azimuth, and 360° beside 0°.
  const distinct = new Map<number, number>();
  for (const [at, direction] of directionsOf(set, members).entries()) {
    const key = directionKey(direction);
    if (!distinct.has(key)) distinct.set(key, members[at]);
  }
  const measurements = [...distinct.values()];
  return {
    radiusMetres: mean(measurements.map((measurement) => norm(positionOf(set, measurement)))),
    measurements,
    corners: [...new DirectionMesh(directionsOf(set, measurements)).corners],
    onsetSeconds: measurements.flatMap((measurement) =>
      [0, 1].map((ear) => onsetSamples(responseOf(set, measurement, ear)) / set.sampleRate),
    ),
    gain: calibrationGain(set, measurements),
  };
}

/** Nearest first. A distance with only a few directions would do more harm than good, and is left out. */
export function surveyShells(set: HrirSet): ShellSurvey[] {
  const radii = indices(set.positions.length / 3).map((measurement) => norm(positionOf(set, measurement)));
  const groups: number[][] = [];
  let previousRadius = 0;
  for (const measurement of [...radii.keys()].sort((a, b) => radii[a] - radii[b])) {
    if (radii[measurement] > 1.04 * previousRadius) groups.push([]);
    groups[groups.length - 1].push(measurement);
    previousRadius = radii[measurement];
  }
  const largest = Math.max(...groups.map((group) => group.length));
  // With so few at any one distance, these are a room's speakers rather than shells.
  const kept = largest < 4 ? [groups.flat()] : groups.filter((group) => group.length >= largest / 4);
  return kept.map((group) =>
    surveyShell(
      set,
      group.toSorted((a, b) => a - b),
    ),
  );
}

function buildShell(set: HrirSet, survey: ShellSurvey): Shell {
  const { measurements, corners, onsetSeconds } = survey;
  const arrivalSeconds = onsetSeconds.map(
    (onset, at) => onset + set.delaysSamples[2 * measurements[at >> 1] + (at & 1)] / set.sampleRate,
  );
  const meanArrivalSeconds = mean(arrivalSeconds);
  return {
    ...survey,
    mesh: new DirectionMesh(directionsOf(set, measurements), corners),
    lagSeconds: arrivalSeconds.map((seconds) => seconds - meanArrivalSeconds),
  };
}

const shellsBySet = new WeakMap<HrirSet, Shell[]>();

export function shellsOf(set: HrirSet): Shell[] {
  const shells =
    shellsBySet.get(set) ?? (set.survey ?? surveyShells(set)).map((survey) => buildShell(set, survey));
  shellsBySet.set(set, shells);
  return shells;
}
