import { blendPoses, turnBetweenDeg } from "../../geometry/pose.ts";
import { norm, subtract } from "../../geometry/vector.ts";
import { type FaceView, meanView } from "./face-view.ts";
import type { Sighting } from "./fit-face.ts";

/** Depth is judged from the face's size, so its noise grows with distance. */
export const STEADY = { durationMs: 400, views: 3, metres: 0.015, shareOfDepth: 0.04, degrees: 6 };

/** The latest 0.4 s of views, from which the seat is found. */
export class RecentViews {
  private entries: { view: FaceView; sighting: Sighting; timeMs: number }[] = [];

  add(view: FaceView, sighting: Sighting, timeMs: number): void {
    const { entries } = this;
    entries.push({ view, sighting, timeMs });
    while (entries.length > STEADY.views && timeMs - entries[1].timeMs >= STEADY.durationMs) entries.shift();
  }

  clear(): void {
    this.entries = [];
  }

  get latest(): FaceView | undefined {
    return this.entries.at(-1)?.view;
  }

  /** Their mean, if the head was still throughout. */
  get steady(): FaceView | undefined {
    const { entries } = this;
    if (entries.length < STEADY.views) return undefined;
    if (entries[entries.length - 1].timeMs - entries[0].timeMs < STEADY.durationMs) return undefined;
    const sightings = entries.map(({ sighting }) => sighting);
    const mean = sightings.reduce((soFar, next, index) => blendPoses(soFar, next, 1 / (index + 1)));
    const isNear = (sighting: Sighting): boolean => {
      const [depth, y, z] = subtract(sighting.position, mean.position);
      return (
        Math.hypot(y, z) < STEADY.metres &&
        Math.abs(depth) < STEADY.shareOfDepth * norm(mean.position) &&
        turnBetweenDeg(sighting, mean) < STEADY.degrees
      );
    };
    return sightings.every(isNear) ? meanView(entries.map(({ view }) => view)) : undefined;
  }
}
