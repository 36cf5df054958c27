import { describe, expect, it } from "vitest";
import {
  motionsFor,
  movingSeparationDb,
  record,
  renderMoving,
  sway,
  tone,
  worstSplatterDb,
} from "../../test-support/moving-head.ts";
import { headPath, readHead } from "../../test-support/raw-heads.ts";
import { hasSharedData } from "../../test-support/shared-data.ts";
import { pairRig } from "../../test-support/studies.ts";
import { Designer } from "../design/designer.ts";
import { peakGain } from "../design/fir.ts";
import { CENTRED_POSE } from "../geometry/pose.ts";
import { loadRig } from "../load/load-rig.ts";
import { parseRig } from "../rig/parse-rig.ts";

const KU100 = "sofa-variants/thk_ku100_CIRC360_NF150";
const clean = { rateHz: 60, latencySeconds: 0.06 };
const noisy = { rateHz: 30, latencySeconds: 0.06, noisy: true };
const turning = (degreesPerSecond) => (seconds) => ({ ...CENTRED_POSE, yaw: degreesPerSecond * seconds });
const predicted = (motion, seconds, tracker) =>
  motionsFor("predicted", record(motion, seconds, tracker), tracker);
const levels = (signal, frames) =>
  Array.from({ length: signal.length / frames }, (_, block) =>
    Math.max(...signal.subarray(block * frames, (block + 1) * frames)),
  );

describe.skipIf(!hasSharedData)("rendered audio on a moving KU100", () => {
  const score = async (mode, tracker) =>
    movingSeparationDb(
      pairRig(30, 1.5, "exact", headPath(KU100)),
      await readHead(KU100),
      sway,
      motionsFor(mode, record(sway, 5, tracker), tracker),
      5,
    );

  it("keeps 25 dB with poses that are 60 ms late", async () => {
    expect(await score("predicted", clean)).toBeGreaterThan(25);
  });

  it("beats no tracking and no prediction with a noisy tracker", async () => {
    expect(await score("predicted", noisy)).toBeGreaterThan(
      5 + Math.max(await score("latest", noisy), await score("untracked", noisy)),
    );
  });

  it("cancels through a full turn among four speakers", async () => {
    const motion = turning(90);
    expect(
      await movingSeparationDb("quad", await readHead(KU100), motion, predicted(motion, 5, clean), 5),
    ).toBeGreaterThan(13);
  });
});

describe("filters that follow a head", () => {
  it.each(["robust", "exact"])("keep a tone pure, in the %s profile", async (profile) => {
    const outputs = await renderMoving(pairRig(30, 1.5, profile), tone(1000, 3), predicted(sway, 3, clean));
    expect(worstSplatterDb(outputs, 1000)).toBeLessThan(-60);
  });

  it("hand over among four speakers at 180°/s with no click, and reach the last pose", async () => {
    const last = { ...CENTRED_POSE, yaw: 340 };
    const motion = (seconds) => (seconds < 340 / 180 ? turning(180)(seconds) : last);
    const moving = await renderMoving(
      "quad",
      tone(440, 3),
      predicted(motion, 2.2, { rateHz: 375, latencySeconds: 0 }),
    );
    expect(worstSplatterDb(moving, 440)).toBeLessThan(-50);
    const still = await renderMoving("quad", tone(440, 3), [() => last]);
    for (const [speaker, output] of moving.entries())
      expect(output.at(-1)).toBeCloseTo(still[speaker].at(-1), 5);
  });

  it("stay steady for a still head on a noisy tracker", async () => {
    const [left] = await renderMoving(
      "stereo",
      tone(1000, 3),
      predicted(() => CENTRED_POSE, 3, noisy),
    );
    const peaks = levels(left, 480).slice(50);
    expect(Math.max(...peaks) / Math.min(...peaks)).toBeLessThan(1.12);
  });

  it.each(["robust", "exact"])(
    "fade to plain playback, with no large boost, as the head turns from a pair (%s)",
    async (profile) => {
      const designer = new Designer(await loadRig({ ...parseRig("stereo"), design: { profile } }));
      for (let yaw = -180; yaw <= 180; yaw += 10) {
        const filters = designer.design([{ ...CENTRED_POSE, yaw }]);
        expect(peakGain(filters) / peakGain(designer.design())).toBeLessThan(10 ** (3.2 / 20));
        if (Math.abs(yaw) >= 90) expect(filters.taps).toEqual(designer.bypass().taps);
      }
    },
  );
});
