import { describe, expect, it } from "vitest";
import { followClip } from "../../../bench/camera/clip-errors.ts";
import { hasClips, seenClip } from "../../../bench/camera/seen-clips.ts";
import { TARGETS } from "../../../bench/camera/targets.ts";

describe.skipIf(!hasClips)("a filmed head, mirrored, darker and grainy", () => {
  it.each(["glance", "slow-above"])("meets the targets of %s", async (clip) => {
    const frames = followClip(await seenClip(clip, "all"));
    const targets = TARGETS.filter((target) => target.clip === clip);
    expect(targets).not.toHaveLength(0);
    for (const { measure, limit, label } of targets)
      expect(measure(frames), label).toBeLessThanOrEqual(limit);
  });
});
