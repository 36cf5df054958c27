import { blendPoses, type Pose } from "../geometry/pose.ts";
import { add, scale, subtract } from "../geometry/vector.ts";

/** No head turns over half a circle in this time. */
const LOG_GAP_SECONDS = 0.25;
/** How near to either end of 0–360° a slow log's rows lie when it wraps. */
const SEAM_DEG = 20;
const NEAR_POLE_DEG = 60;

const shortWayDeg = (turnDeg: number): number => turnDeg - 360 * Math.round(turnDeg / 360);

/** A tracker's log wraps, and so goes the short way round. Key frames, such as 0 and then 360, turn as written. */
function turnDeg(fromDeg: number, toDeg: number, gapSeconds: number): number {
  const written = toDeg - fromDeg;
  if (Math.abs(written) <= 180) return written;
  const [low, high] = [Math.min(fromDeg, toDeg), Math.max(fromDeg, toDeg)];
  const wrapsAt180 = low >= -180 && high <= 180 && high - low < 360;
  const wrapsAt360 = low > 0 && low <= SEAM_DEG && high >= 360 - SEAM_DEG && high < 360;
  return gapSeconds <= LOG_GAP_SECONDS || wrapsAt180 || wrapsAt360 ? shortWayDeg(written) : written;
}

/** Part of the way between two rows of a pose file. Each column changes steadily, so none overshoots. */
export function poseBetweenRows(from: Pose, to: Pose, gapSeconds: number, amount: number): Pose {
  const [yaw, pitch, roll] = (["yaw", "pitch", "roll"] as const).map((angle) =>
    turnDeg(from[angle], to[angle], gapSeconds),
  );
  // As the nose passes straight up or down, a log's yaw and roll both leap, though the head hardly turns.
  const isNearPole = Math.min(Math.abs(from.pitch), Math.abs(to.pitch)) > NEAR_POLE_DEG;
  if (isNearPole && Math.min(Math.abs(yaw), Math.abs(roll)) > 90) return blendPoses(from, to, amount);
  return {
    position: add(from.position, scale(subtract(to.position, from.position), amount)),
    yaw: from.yaw + amount * yaw,
    pitch: from.pitch + amount * pitch,
    roll: from.roll + amount * roll,
  };
}
