import type { SolvedTable } from "../../acoustics/cups/solver-job.ts";
import { clamp } from "../../math/scalar.ts";
import type { DriverPlace } from "../../rig/cup-geometry.ts";

/** At 10 kHz, a spline through drivers 5° apart is within about 1% of the solver. */
const RINGS = 19;
const TURNS = 72;
const RING_STEP_DEG = 90 / (RINGS - 1);
const TURN_STEP_DEG = 360 / TURNS;

/** The drivers to solve for. The solver's work grows with the rings alone, since the cup is symmetric about its axis. */
export const LATTICE: readonly DriverPlace[] = Array.from({ length: RINGS * TURNS }, (_, node) => ({
  polar: RING_STEP_DEG * Math.floor(node / TURNS),
  angle: TURN_STEP_DEG * (node % TURNS),
}));

/** Catmull–Rom weights of the nodes at −1, 0, 1 and 2, and their derivatives by `t`. */
function splineAt(t: number): { values: number[]; slopes: number[] } {
  return {
    values: [t * (t * (2 - t) - 1), t * t * (3 * t - 5) + 2, t * (t * (4 - 3 * t) + 1), t * t * (t - 1)].map(
      (weight) => weight / 2,
    ),
    slopes: [t * (4 - 3 * t) - 1, t * (9 * t - 10), t * (8 - 9 * t) + 1, t * (3 * t - 2)].map(
      (weight) => weight / 2,
    ),
  };
}

/** Each [point][bin][re, im]. */
export interface DriverField {
  pressure: Float64Array;
  /** Its change for each degree. */
  byPolar: Float64Array;
  byAngle: Float64Array;
}

/** The field of a driver anywhere on the wall, from one solve of `LATTICE`. */
export class DriverTable {
  /** [ring = −1 … RINGS][turn], each [point][bin][re, im]. */
  private readonly nodes: Float32Array[][];

  constructor(solved: SolvedTable) {
    const bins = solved.length;
    const points = solved[0].length / (2 * RINGS * TURNS);
    const rings = Array.from({ length: RINGS }, (_, ring) =>
      Array.from({ length: TURNS }, (_, turn) => {
        const node = new Float32Array(2 * points * bins);
        for (let point = 0; point < points; point++) {
          const from = 2 * ((point * RINGS + ring) * TURNS + turn);
          for (let bin = 0; bin < bins; bin++) {
            node[2 * (point * bins + bin)] = solved[bin][from];
            node[2 * (point * bins + bin) + 1] = solved[bin][from + 1];
          }
        }
        return node;
      }),
    );
    const pastPole = rings[1].map((_, turn) => rings[1][(turn + TURNS / 2) % TURNS]);
    // A parabola through the last three rings.
    const pastRim = rings[RINGS - 1].map((last, turn) =>
      last.map((value, at) => 3 * (value - rings[RINGS - 2][turn][at]) + rings[RINGS - 3][turn][at]),
    );
    this.nodes = [pastPole, ...rings, pastRim];
  }

  at({ polar, angle }: DriverPlace): DriverField {
    const ring = clamp(Math.floor(polar / RING_STEP_DEG), 0, RINGS - 2);
    const turns = (((angle % 360) + 360) % 360) / TURN_STEP_DEG;
    const [down, round] = [splineAt(polar / RING_STEP_DEG - ring), splineAt(turns % 1)];
    const [pressure, byPolar, byAngle] = [0, 1, 2].map(() => new Float64Array(this.nodes[0][0].length));
    for (let row = 0; row < 4; row++) {
      for (let column = 0; column < 4; column++) {
        const node = this.nodes[ring + row][(Math.floor(turns) + column + TURNS - 1) % TURNS];
        const weight = down.values[row] * round.values[column];
        const polarWeight = (down.slopes[row] * round.values[column]) / RING_STEP_DEG;
        const angleWeight = (down.values[row] * round.slopes[column]) / TURN_STEP_DEG;
        for (let at = 0; at < node.length; at++) {
          pressure[at] += weight * node[at];
          byPolar[at] += polarWeight * node[at];
          byAngle[at] += angleWeight * node[at];
        }
      }
    }
    return { pressure, byPolar, byAngle };
  }
}
