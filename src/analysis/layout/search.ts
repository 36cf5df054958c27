import { add, dot, scale, subtract, toRadians, type Vector3 } from "../../geometry/vector.ts";
import { seededNormal } from "../../math/random.ts";
import { mean } from "../../math/scalar.ts";
import { type DriverPlace, directionOf } from "../../rig/cup-geometry.ts";
import { type LayoutProblem, layoutError } from "./layout-error.ts";
import { placeOf, settle, type Wall } from "./wall.ts";

const STEPS_A_DESCENT = 40;
const MOMENTUM = 0.6;
/** The first and last steps of a descent, and a shake, each as a share of the spacing of evenly spread drivers. */
const ROUGH_STEPS = [0.25, 0.02] as const;
const FINE_STEPS = [0.04, 0.003] as const;
const SHAKE = 0.4;

export interface Search {
  problem: LayoutProblem;
  wall: Wall;
  /** Unit vectors that can be built. */
  start: Vector3[];
  descents: number;
  seed: number;
  /** Awaited after every step. It may throw, to stop the search. */
  onStep: (fraction: number) => Promise<void>;
}

interface Found {
  directions: Vector3[];
  errorDb: number;
}

/** The slope by polar angle and turn, as a vector along the wall. */
function alongWall({ polar, angle }: DriverPlace, slope: DriverPlace): Vector3 {
  const across = Math.max(1e-3, Math.sin(toRadians(polar)));
  return add(
    scale(directionOf({ polar: polar + 90, angle }), slope.polar),
    scale(directionOf({ polar: 90, angle: angle + 90 }), slope.angle / across),
  );
}

/**
 * Basin hopping (Wales and Doye 1997): each descent starts from the best layout so far, shaken. The last only polishes.
 * Every layout that is scored can be built, so the result is never worse than the start.
 */
export async function searchLayout(search: Search): Promise<Vector3[]> {
  const { problem, wall, start, descents, seed, onStep } = search;
  const normal = seededNormal(seed);
  const spacing = Math.sqrt((2 * Math.PI * (1 - Math.cos(wall.lowestPolar))) / start.length);
  let best: Found = { directions: start, errorDb: Number.POSITIVE_INFINITY };
  let steps = 0;

  /** Gradient descent with momentum, in which each driver's step is scaled by its own recent slopes. */
  async function descend(from: Vector3[], [first, last]: readonly [number, number]): Promise<void> {
    let directions = from;
    const velocities = from.map((): Vector3 => [0, 0, 0]);
    const powers = from.map(() => 0);
    for (let step = 0; step < STEPS_A_DESCENT; step++) {
      const places = directions.map(placeOf);
      const { errorDb, slopes } = layoutError(problem, places);
      if (mean(errorDb) < best.errorDb) best = { directions, errorDb: mean(errorDb) };
      const radians = spacing * first * (last / first) ** (step / (STEPS_A_DESCENT - 1));
      const moved = directions.map((direction, driver) => {
        const slope = alongWall(places[driver], slopes[driver]);
        // On the rim, the pull toward the floor would otherwise drown the pull along the rim.
        const isHeld = toRadians(places[driver].polar) > wall.lowestPolar - 1e-9 && slopes[driver].polar < 0;
        const free = isHeld ? alongWall(places[driver], { ...slopes[driver], polar: 0 }) : slope;
        velocities[driver] = add(scale(velocities[driver], MOMENTUM), scale(free, 1 - MOMENTUM));
        powers[driver] += (dot(free, free) - powers[driver]) / Math.min(step + 1, 10);
        return subtract(direction, scale(velocities[driver], radians / Math.sqrt(powers[driver] + 1e-30)));
      });
      directions = settle(moved, wall) ?? directions;
      await onStep(++steps / (descents * STEPS_A_DESCENT));
    }
  }

  await descend(start, ROUGH_STEPS);
  for (let descent = 2; descent < descents; descent++) {
    const shaken = best.directions.map((direction) =>
      add(direction, scale([normal(), normal(), normal()], SHAKE * spacing)),
    );
    await descend(settle(shaken, wall) ?? best.directions, ROUGH_STEPS);
  }
  await descend(best.directions, FINE_STEPS);
  return best.directions;
}
