import { blendPoses, turnBetweenDeg } from "../../geometry/pose.ts";
import { scale, subtract, toSpherical } from "../../geometry/vector.ts";
import type { Sighting } from "./fit-face.ts";

/** A head rests if it has turned, and crossed the picture, more slowly than this since the frame before. */
const RESTING = { degreesPerSecond: 25, metresPerSecond: 0.08 };
/** Rests nearer to each other than this are in one direction. */
const SAME_DEG = 6;
/** Most cameras stand above or below the middle of the screen, so a rest that faces the lens counts for more. */
const FACING_LENS = { withinDeg: 5, odds: 20 };
/** A first direction that is kept for this much longer than the lens's was no glance. */
const GLANCE_SECONDS = 3;
/** A brief rest that faces the lens may be a look down at the keyboard. */
const DOUBTED_SECONDS = 1;
/** A rest in any other direction is only a look, until it has lasted this long in all. */
const LOOK_SECONDS = 10;
/** After this much rest the matter is settled, and the sound never turns by itself again. */
const SETTLED_SECONDS = 60;
const SEATED_METRES = 0.04;
const LONGEST_FRAME_SECONDS = 0.5;

interface Rest {
  /** The mean of its sightings. */
  facing: Sighting;
  seconds: number;
}

function acrossMetres(from: Sighting, to: Sighting): number {
  const [, y, z] = subtract(to.position, from.position);
  return Math.hypot(y, z);
}

function isResting(from: Sighting, to: Sighting, seconds: number): boolean {
  return (
    turnBetweenDeg(from, to) < RESTING.degreesPerSecond * seconds &&
    acrossMetres(from, to) < RESTING.metresPerSecond * seconds
  );
}

function facesLens({ position, yaw }: Sighting): boolean {
  return Math.abs(yaw - toSpherical(scale(position, -1)).azimuthDeg) < FACING_LENS.withinDeg;
}

/**
 * Finds which way is forward. One picture cannot tell a camera beside the screen from a glance aside, so the first
 * steady sight is only a guess, and it yields to the direction in which the head goes on to rest.
 */
export class ForwardFinder {
  private readonly rests: Rest[];
  private best: Rest;
  private previous?: { sighting: Sighting; timeMs: number };
  private restedSeconds = 0;

  constructor(
    private readonly seat: Sighting,
    seconds: number,
  ) {
    this.best = { facing: seat, seconds };
    this.rests = [this.best];
  }

  /** A sighting of the head in the seat, facing forward. */
  get forward(): Sighting {
    const { best } = this;
    const [first] = this.rests;
    // Facing the lens is evidence about yaw alone.
    return best.seconds < first.seconds ? { ...first.facing, yaw: best.facing.yaw } : best.facing;
  }

  add(sighting: Sighting, timeMs: number): void {
    const { previous } = this;
    this.previous = { sighting, timeMs };
    if (!previous || this.restedSeconds > SETTLED_SECONDS) return;
    const seconds = Math.min((timeMs - previous.timeMs) / 1000, LONGEST_FRAME_SECONDS);
    if (!isResting(previous.sighting, sighting, seconds)) return;
    this.restedSeconds += seconds;

    const facing = { ...sighting, position: this.seat.position };
    let rest = [this.best, ...this.rests].find((each) => turnBetweenDeg(each.facing, facing) < SAME_DEG);
    if (!rest) {
      rest = { facing, seconds: 0 };
      this.rests.push(rest);
    }
    rest.seconds += seconds;
    // Away from the seat, an error in the lens would turn the mean.
    if (acrossMetres(this.seat, sighting) < SEATED_METRES)
      rest.facing = blendPoses(rest.facing, facing, seconds / rest.seconds);
    if (this.outweighs(rest)) this.best = rest;
  }

  private outweighs(rest: Rest): boolean {
    const { best } = this;
    const [first] = this.rests;
    const weigh = ({ facing, seconds }: Rest, rival: Rest): number => {
      if (!facesLens(facing)) return seconds;
      const weight = seconds * FACING_LENS.odds;
      return rival === first ? Math.min(weight, seconds + GLANCE_SECONDS) : weight;
    };
    const isInDoubt = !facesLens(best.facing) || (best !== first && best.seconds < DOUBTED_SECONDS);
    const mayLead = (isInDoubt && facesLens(rest.facing)) || rest === first || rest.seconds > LOOK_SECONDS;
    return mayLead && weigh(rest, best) > weigh(best, rest);
  }
}
