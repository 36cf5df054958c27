import { dot, fromSpherical, norm, toSpherical, unit, type Vector3 } from "../../geometry/vector.ts";

/** [left, right][driver]: each driver's share of that ear's signal in plain playback. An ear's shares sum to 1. */
export type EarShares = readonly [number[], number[]];

/** Toward each side, but ahead of the ears: of two speakers that would do, the front one sounds right. */
const SURROUND_AIM_DEG = 65;

/** Whether the speakers leave no half of the horizon empty, so that the listener can face any way. */
export function surrounds(sources: readonly Vector3[]): boolean {
  const azimuths = sources.map((source) => toSpherical(source).azimuthDeg).sort((a, b) => a - b);
  return azimuths.every((azimuth, at) => (azimuths[at + 1] ?? azimuths[0] + 360) - azimuth < 179);
}

function sharesToward(aim: Vector3, sources: readonly Vector3[]): number[] {
  const scores = sources.map((source) => dot(unit(source), aim));
  const best = Math.max(...scores);
  const middle = (best + Math.min(...scores)) / 2;
  // The fourth power leaves one speaker in charge except while it hands over, because two that play together comb.
  const weights = scores.map((score) =>
    best - middle < 1e-9 ? 1 : Math.max(0, (score - middle) / (best - middle)) ** 4,
  );
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

/** [listener]: the drivers nearer to them than to anyone else, or if that leaves someone short, their nearest two. */
export function allotSpeakers(sourcesByListener: readonly Vector3[][]): number[][] {
  const ranges = sourcesByListener.map((sources) => sources.map(norm));
  return ranges.map((own) => {
    const byRange = [...own.keys()].sort((a, b) => own[a] - own[b]);
    const nearest = byRange.filter((driver) => ranges.every((other) => own[driver] <= other[driver] + 1e-9));
    return nearest.length >= 2 ? nearest : byRange.slice(0, 2);
  });
}

/** Which of a listener's `own` drivers would play each ear's signal if nothing were cancelled. */
export function plainShares(
  sources: readonly Vector3[],
  own: readonly number[],
  surrounded: boolean,
): EarShares {
  const aimDeg = surrounded ? SURROUND_AIM_DEG : 90;
  const [left, right] = [aimDeg, -aimDeg].map((azimuthDeg) => {
    const shares = sharesToward(
      fromSpherical(azimuthDeg, 0),
      own.map((driver) => sources[driver]),
    );
    return sources.map((_, driver) => shares[own.indexOf(driver)] ?? 0);
  });
  return [left, right];
}

/** The direction that an ear's plain signal comes from. Shorter than 1 when several speakers share it. */
export function meanDirection(shares: readonly number[], sources: readonly Vector3[]): Vector3 {
  const sum: [number, number, number] = [0, 0, 0];
  sources.forEach((source, driver) => {
    const direction = unit(source);
    for (let axis = 0; axis < 3; axis++) sum[axis] += shares[driver] * direction[axis];
  });
  return sum;
}
