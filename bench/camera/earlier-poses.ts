// What an earlier build gave for the clips, for comparison.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Pose } from "../../src/geometry/pose.ts";
import type { FollowedFrame } from "./clip-errors.ts";

/** Photographs of people facing markers: they have no positions, and each is scored once it has been shown twice. */
export const PHOTOGRAPHS = "real-pointing04";

/** As record-poses.ts writes it. */
const FOLDER = process.env.EARFIELD_EARLIER_POSES;

/** The frames that both builds were shown, with the poses of each. Undefined if the clip was not recorded. */
export function besideEarlier(
  clip: string,
  fps: number,
  frames: readonly FollowedFrame[],
): { now: FollowedFrame[]; earlier: FollowedFrame[] } | undefined {
  const file = FOLDER && join(FOLDER, `${clip}.json`);
  if (!file || !existsSync(file)) return undefined;
  const rows: { frame: number; pose?: Pose }[] = JSON.parse(readFileSync(file, "utf8"));
  const poses = new Map(rows.map(({ frame, pose }) => [frame, pose]));
  const numberOf = ({ timeMs }: FollowedFrame): number => Math.round((timeMs * fps) / 1000);
  const now = frames.filter((frame) => poses.has(numberOf(frame)));
  return { now, earlier: now.map((frame) => ({ ...frame, given: poses.get(numberOf(frame)) })) };
}
