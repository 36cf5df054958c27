import type { Medium } from "../src/acoustics/heads/head.ts";
import type { HrirSet } from "../src/acoustics/heads/hrir-set.ts";
import { shellsOf } from "../src/acoustics/heads/hrir-shells.ts";
import { MeasuredHead } from "../src/acoustics/heads/measured-head.ts";
import {
  add,
  cross,
  dot,
  fromSpherical,
  scale,
  toDegrees,
  unit,
  type Vector3,
} from "../src/geometry/vector.ts";
import { applyDelay } from "../src/math/frequency-grid.ts";
import { indices } from "../src/math/samples.ts";
import { mean } from "../src/math/scalar.ts";

/** One ear's response to one direction, with the flight to the ears' midpoint taken out. */
export interface Heard {
  spectrum: Float64Array;
  onsetSeconds: number;
}

const PROBE_COUNT = 400;
const GOLDEN_ANGLE_DEG = 137.508;
const PROBES = indices(PROBE_COUNT).map((at) =>
  fromSpherical(GOLDEN_ANGLE_DEG * at, toDegrees(Math.asin((2 * at + 1) / PROBE_COUNT - 1)), 1),
);

/** The least-squares g of value ≈ constant + g·direction. The probes cover the sphere evenly, so g = 3·mean(value·direction). */
function gradientOf(values: number[]): Vector3 {
  const centre = mean(values);
  return PROBES.map((probe, at) => scale(probe, (3 * (values[at] - centre)) / PROBE_COUNT)).reduce(add);
}

/**
 * [left, right][direction]: a person's ears, as if they had sat straight and in the middle. The right ear is mirrored
 * to stand for a left one. The onsets' mean shows where the ears' midpoint was, and their difference the ears' axis.
 */
export function centredEars(set: HrirSet, directions: Vector3[], medium: Medium): Heard[][] {
  const head = new MeasuredHead(set, medium);
  const [{ radiusMetres }] = shellsOf(set);
  const hear = (direction: Vector3): Heard[] => {
    const size = 2 * medium.grid.frequenciesHz.length;
    const spectra = [new Float64Array(size), new Float64Array(size)] as const;
    const onsets = head.respond(scale(direction, radiusMetres), spectra);
    return spectra.map((spectrum, ear) => ({ spectrum, onsetSeconds: onsets[ear] }));
  };
  const onsets = PROBES.map((probe) => hear(probe).map(({ onsetSeconds }) => onsetSeconds));
  const flightSeconds = mean(onsets.flat());
  const offCentre = gradientOf(onsets.map((pair) => mean(pair)));
  const left = unit(gradientOf(onsets.map(([atLeft, atRight]) => atRight - atLeft)));
  const front = unit(cross(left, [0, 0, 1]));
  const up = cross(front, left);
  return [1, -1].map((side, ear) =>
    directions.map(([x, y, z]) => {
      const direction = [scale(front, x), scale(left, side * y), scale(up, z)].reduce(add);
      const { spectrum, onsetSeconds } = hear(direction)[ear];
      const centreSeconds = flightSeconds + dot(offCentre, direction);
      applyDelay(spectrum, medium.grid, -centreSeconds);
      return { spectrum, onsetSeconds: onsetSeconds - centreSeconds };
    }),
  );
}
