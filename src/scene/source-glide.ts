import { add, distance, norm, scale, unit, type Vector3 } from "../geometry/vector.ts";

/** Each of two smoothers in a row. Long enough to join up positions that arrive once a video frame. */
const SMOOTHING_SECONDS = 0.015;
const ARRIVED_METRES = 1e-5;

/** Direction and distance move apart, so that a jump across the room goes round the listener, not through. */
function approach(from: Vector3, to: Vector3, amount: number): Vector3 {
  const direction = unit(add(scale(unit(from), 1 - amount), scale(unit(to), amount)));
  return scale(direction, norm(from) + amount * (norm(to) - norm(from)));
}

/** Turns the steps in which a program moves a source into a smooth path. */
export class SourceGlide {
  private target: Vector3;
  private middle: Vector3;
  private current: Vector3;
  private seconds = 0;

  constructor(position: Vector3) {
    this.target = position;
    this.middle = position;
    this.current = position;
  }

  get isMoving(): boolean {
    return this.current !== this.target;
  }

  moveTo(position: Vector3, nowSeconds: number): void {
    this.positionAt(nowSeconds);
    this.target = position;
  }

  positionAt(nowSeconds: number): Vector3 {
    const amount = 1 - Math.exp(-Math.max(0, nowSeconds - this.seconds) / SMOOTHING_SECONDS);
    this.seconds = nowSeconds;
    if (!this.isMoving) return this.current;
    this.middle = approach(this.middle, this.target, amount);
    this.current = approach(this.current, this.middle, amount);
    // Exactly opposite directions never meet by small steps, so that case arrives at once.
    const isStuck = distance(unit(this.middle), scale(unit(this.target), -1)) < 1e-9;
    if (isStuck || distance(this.current, this.target) < ARRIVED_METRES) {
      this.middle = this.target;
      this.current = this.target;
    }
    return this.current;
  }
}
