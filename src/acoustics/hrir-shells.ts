import { DirectionMesh } from "../geometry/direction-mesh.ts";
import { norm, unit, type Vector3 } from "../geometry/vector.ts";
import { listGrid } from "../math/frequency-grid.ts";
import { mean } from "../math/scalar.ts";
import { powerOf } from "../math/spectrum.ts";
import { createSpectrumSampler } from "../math/spectrum-sampler.ts";
import type { HrirSet } from "./hrir-set.ts";

/** The measurements of a head that were made at one distance, ready to interpolate. */
export interface Shell {
  radiusMetres: number;
  mesh: DirectionMesh;
  /** The measurement at each of the mesh's directions. */
  measurements: number[];
  /** [direction][left, right]: where each response starts, within its own taps. */
  onsetSeconds: Float64Array;
  /** [direction][left, right]: when the sound reaches the ear, relative to the mean over the shell. */
  lagSeconds: Float64Array;
  /** Brings the measured level to 0 dB where a head hardly changes the sound. */
  gain: number;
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

function buildShell(set: HrirSet, members: number[], positions: Vector3[]): Shell {
  // Poles are often repeated at every azimuth, and 360° beside 0°.
  const distinct = new Map<number, number>();
  for (const measurement of members) {
    const key = directionKey(unit(positions[measurement]));
    if (!distinct.has(key)) distinct.set(key, measurement);
  }
  const measurements = [...distinct.values()];
  const onsetSeconds = new Float64Array(2 * measurements.length);
  const arrivalSeconds = new Float64Array(onsetSeconds.length);
  for (let at = 0; at < onsetSeconds.length; at++) {
    const measurement = measurements[at >> 1];
    onsetSeconds[at] = onsetSamples(responseOf(set, measurement, at & 1)) / set.sampleRate;
    arrivalSeconds[at] = onsetSeconds[at] + set.delaysSamples[2 * measurement + (at & 1)] / set.sampleRate;
  }
  const meanArrivalSeconds = mean(arrivalSeconds);
  return {
    radiusMetres: mean(measurements.map((measurement) => norm(positions[measurement]))),
    mesh: new DirectionMesh(measurements.map((measurement) => unit(positions[measurement]))),
    measurements,
    onsetSeconds,
    lagSeconds: arrivalSeconds.map((seconds) => seconds - meanArrivalSeconds),
    gain: calibrationGain(set, measurements),
  };
}

const shellsBySet = new WeakMap<HrirSet, Shell[]>();

/** Nearest first. A distance with only a few directions would do more harm than good, and is left out. */
export function shellsOf(set: HrirSet): Shell[] {
  const known = shellsBySet.get(set);
  if (known) return known;
  const positions = Array.from({ length: set.positions.length / 3 }, (_, at): Vector3 => {
    return [set.positions[3 * at], set.positions[3 * at + 1], set.positions[3 * at + 2]];
  });
  const radii = positions.map(norm);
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
  const shells = kept.map((group) =>
    buildShell(
      set,
      group.sort((a, b) => a - b),
      positions,
    ),
  );
  shellsBySet.set(set, shells);
  return shells;
}
