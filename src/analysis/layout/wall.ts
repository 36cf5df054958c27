import { EarfieldError } from "../../errors.ts";
import { add, dot, scale, subtract, toDegrees, unit, type Vector3 } from "../../geometry/vector.ts";
import { clamp } from "../../math/scalar.ts";
import { type Cup, type DriverPlace, directionOf } from "../../rig/cup-geometry.ts";

const GOLDEN_ANGLE_DEG = 137.508;
/** Places are written to a tenth of a degree. This much room is kept, so that rounding closes no gap. */
const ROUNDING_RADIANS = 0.0026;
const SETTLING_PASSES = 400;

/** Where the centres of holes may lie, seen from the dome's centre. Radians. */
export interface Wall {
  /** Between any two. */
  leastApart: number;
  lowestPolar: number;
}

/** Leaves `webMetres` of material between any two holes, and between a hole and the rim, on the inside of the cup. */
export function wallOf({ cupRadius, rimHeight, driverRadius }: Cup, webMetres: number): Wall {
  const hole = Math.asin(Math.min(1, driverRadius / cupRadius));
  const lowestEdge = Math.acos(clamp((webMetres - rimHeight) / cupRadius, -1, 1));
  return {
    leastApart: 2 * hole + webMetres / cupRadius + ROUNDING_RADIANS,
    lowestPolar: Math.min(Math.PI / 2, lowestEdge - hole - ROUNDING_RADIANS),
  };
}

export const placeOf = ([front, up, outward]: Vector3): DriverPlace => ({
  polar: toDegrees(Math.atan2(Math.hypot(front, up), outward)),
  angle: (toDegrees(Math.atan2(up, front)) + 360) % 360,
});

/** Unit vectors that cover the cap down to `lowestPolar` radians evenly: a Fibonacci spiral. */
export function spiral(count: number, lowestPolar: number): Vector3[] {
  return Array.from({ length: count }, (_, index) =>
    directionOf({
      polar: toDegrees(Math.acos(1 - ((index + 0.5) / count) * (1 - Math.cos(lowestPolar)))),
      angle: GOLDEN_ANGLE_DEG * index,
    }),
  );
}

function aboveRim(direction: Vector3, { lowestPolar }: Wall): Vector3 {
  if (direction[2] >= Math.cos(lowestPolar)) return direction;
  return directionOf({ ...placeOf(direction), polar: toDegrees(lowestPolar) });
}

/** Pushes holes apart and off the rim until they can be built. Null if they jam. */
export function settle(directions: readonly Vector3[], wall: Wall): Vector3[] | null {
  const settled = directions.map((direction) => aboveRim(unit(direction), wall));
  const nearestCosine = Math.cos(wall.leastApart);
  // A little too far, so that the pushing ends.
  const chord = 2.004 * Math.sin(wall.leastApart / 2);
  for (let pass = 0; pass < SETTLING_PASSES; pass++) {
    let isClear = true;
    for (let first = 0; first < settled.length; first++) {
      for (let second = 0; second < first; second++) {
        if (dot(settled[first], settled[second]) <= nearestCosine) continue;
        isClear = false;
        const between = subtract(settled[first], settled[second]);
        const gap = Math.hypot(...between);
        const push: Vector3 = gap > 1e-9 ? scale(between, (0.7 * (chord - gap)) / gap) : [chord / 2, 0, 0];
        settled[first] = aboveRim(unit(add(settled[first], push)), wall);
        settled[second] = aboveRim(unit(subtract(settled[second], push)), wall);
      }
    }
    if (isClear) return settled;
  }
  return null;
}

/** `count` holes, spread evenly. If they do not fit, the error says how many do. */
export function evenLayout(count: number, wall: Wall): Vector3[] {
  const reach = wall.leastApart / 2;
  // No more fit than the wall has area for.
  const bound = wall.lowestPolar > 0 ? (1 - Math.cos(wall.lowestPolar + reach)) / (1 - Math.cos(reach)) : 0;
  const fit = (holes: number): Vector3[] | null =>
    holes <= bound ? settle(spiral(holes, wall.lowestPolar), wall) : null;
  const layout = fit(count);
  if (layout) return layout;
  let most = 0;
  for (let tooMany = Math.min(count, Math.floor(bound) + 1); tooMany - most > 1; ) {
    const middle = Math.floor((most + tooMany) / 2);
    if (fit(middle)) most = middle;
    else tooMany = middle;
  }
  throw new EarfieldError(
    `Found room in this cup for ${most} such drivers, and not for ${count}. Take fewer or smaller drivers, a thinner web, or a larger cup.`,
  );
}
