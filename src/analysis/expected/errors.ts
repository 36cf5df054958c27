import type { Medium } from "../../acoustics/heads/head.ts";
import type { Plant } from "../../acoustics/plant.ts";
import { type Pose, toRoomFrame } from "../../geometry/pose.ts";
import { dot, norm, unit, type Vector3 } from "../../geometry/vector.ts";
import { applyDelay } from "../../math/frequency-grid.ts";
import { balancedNormals, seededNormal } from "../../math/random.ts";
import { indices } from "../../math/samples.ts";
import { dbToGain } from "../../math/scalar.ts";
import type { Rig } from "../../rig/rig.ts";
import { unknownShare } from "../../rig/tolerance.ts";

/** How one listener's world differs from the rig's. Each is a standard deviation. */
export interface Errors {
  /** Of the head's place, sideways and again from front to back. */
  placementMetres: number;
  turnDeg: number;
  /** Of each speaker's level. */
  levelDb: number;
  /** Of the head's size, as a share. */
  headSize: number;
  /** Of one path against another from 60° away, in level and equally in phase: what size does not explain. */
  pathDbPerKilohertz: number;
}

export const DRAWS = 32;

/** A set-up by eye or tape measure, ordinary speakers, and the spread of adult heads. */
const ORDINARY: Errors = {
  placementMetres: 0.035,
  turnDeg: 5,
  levelDb: 0.7,
  headSize: 0.04,
  pathDbPerKilohertz: 0.7,
};
/** A measurement holds the speakers and the head. Only the head's own unsteadiness is left. */
export const AFTER_MEASURING: Errors = {
  placementMetres: 0.005,
  turnDeg: 2,
  levelDb: 0,
  headSize: 0,
  pathDbPerKilohertz: 0,
};
/** Above this, two people's ears are as unlike as they get. */
const UNLIKE_FROM_HZ = 7000;

/**
 * For each listener of a modelled `playback`. A tolerance in `design` is the user's word on the placement, and a rig
 * without one is placed no better for that. A head that is really another's needs no differences drawn for it.
 */
export function errorsOf(design: Rig, playback: Rig, isOtherHead: boolean): Errors[] {
  return playback.listeners.map((_, listener) => {
    const share = unknownShare(playback, listener);
    const untunedMetres = design.design.toleranceMetres || ORDINARY.placementMetres;
    return {
      ...ORDINARY,
      placementMetres: Math.max(share * untunedMetres, AFTER_MEASURING.placementMetres),
      headSize: isOtherHead ? 0 : share * ORDINARY.headSize,
      pathDbPerKilohertz: isOtherHead ? 0 : ORDINARY.pathDbPerKilohertz,
    };
  });
}

/** One way that the world may be. */
export interface Draw {
  poses: Pose[];
  /** Turns the model's plant at `poses` into this draw's, in place. */
  disturb(plant: Plant, medium: Medium): void;
}

/** The same `DRAWS` draws every time, so that two set-ups differ by their merits alone. */
export function drawErrors(errors: Errors[], seats: Pose[], drivers: number): Draw[] {
  const normal = seededNormal(1);
  /** [value][draw] */
  const table = (values: number): number[][] => indices(values).map(() => balancedNormals(normal, DRAWS));
  const people = seats.map(() => ({ body: table(4), ears: [0, 1].map(() => [table(3), table(3)]) }));
  const levels = table(drivers);
  return indices(DRAWS).map((draw) => {
    const vectorOf = ([x, y, z]: number[][]): Vector3 => [x[draw], y[draw], z[draw]];
    const poses = seats.map((seat, listener) => {
      const { placementMetres, turnDeg } = errors[listener];
      const [front, left, turn] = vectorOf(people[listener].body);
      const position = toRoomFrame(seat, [placementMetres * front, placementMetres * left, 0]);
      return { ...seat, position, yaw: seat.yaw + turnDeg * turn };
    });
    function disturb({ transfer, arrivalSeconds, sources }: Plant, { grid, speedOfSound }: Medium): void {
      for (let ear = 0; ear < transfer.rows; ear++) {
        const { levelDb, headSize, pathDbPerKilohertz } = errors[ear >> 1];
        const { body, ears } = people[ear >> 1];
        sources[ear >> 1].forEach((source, driver) => {
          const path = transfer.path(ear, driver);
          // A larger head lengthens each ear's lead or lag on its centre in proportion.
          const lagSeconds = arrivalSeconds[ear * drivers + driver] - norm(source) / speedOfSound;
          applyDelay(
            path,
            grid,
            headSize * body[3][draw] * lagSeconds,
            dbToGain(levelDb * levels[driver][draw]),
          );
          // The error changes smoothly with direction, so an array's neighbouring drivers share it.
          const [level, phase] = ears[ear % 2].map((slope) => dot(vectorOf(slope), unit(source)));
          grid.frequenciesHz.forEach((hz, bin) => {
            const nepers = (Math.LN10 / 20) * pathDbPerKilohertz * (Math.min(hz, UNLIKE_FROM_HZ) / 1000);
            const gain = Math.exp(nepers * level);
            const [re, im] = [gain * Math.cos(nepers * phase), gain * Math.sin(nepers * phase)];
            const [pathRe, pathIm] = [path[2 * bin], path[2 * bin + 1]];
            path[2 * bin] = pathRe * re - pathIm * im;
            path[2 * bin + 1] = pathRe * im + pathIm * re;
          });
        });
      }
    }
    return { poses, disturb };
  });
}
