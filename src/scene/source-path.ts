import { add, fromSpherical, scale, subtract, type Vector3 } from "../geometry/vector.ts";
import { positionOf } from "../rig/schema/place-schema.ts";
import { REFERENCE_DISTANCE_METRES } from "./scene-channel.ts";
import type { KeyFrame, SceneSource } from "./scene-schema.ts";

const between = (from: Vector3, to: Vector3, amount: number): Vector3 =>
  add(from, scale(subtract(to, from), amount));

const sphericalOf = ({
  azimuth = 0,
  elevation = 0,
  distance = REFERENCE_DISTANCE_METRES,
}: KeyFrame): Vector3 => [azimuth, elevation, distance];

/** Between two places given by angles a source goes round the origin. Otherwise it goes straight. */
export function sourcePositionAt(source: SceneSource, seconds: number): Vector3 {
  const { path } = source;
  if (!path) return positionOf(source, REFERENCE_DISTANCE_METRES);
  const next = path.findIndex(({ time }) => time > seconds);
  if (next <= 0) return positionOf(path[next === 0 ? 0 : path.length - 1], REFERENCE_DISTANCE_METRES);
  const [from, to] = [path[next - 1], path[next]];
  const amount = (seconds - from.time) / (to.time - from.time);
  if (!from.position && !to.position)
    return fromSpherical(...between(sphericalOf(from), sphericalOf(to), amount));
  return between(
    positionOf(from, REFERENCE_DISTANCE_METRES),
    positionOf(to, REFERENCE_DISTANCE_METRES),
    amount,
  );
}
