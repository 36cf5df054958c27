import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CENTRED_POSE, composePoses } from "../geometry/pose.ts";
import { loadRig } from "../load/load-rig.ts";
import { gainToDb } from "../math/scalar.ts";
import { presetNames } from "../rig/presets.ts";
import { bedChannels } from "../scene/beds.ts";
import { Designer } from "./designer.ts";
import { peakGain } from "./fir.ts";
import { SceneDesigner } from "./scenes/scene-designer.ts";

const between = (limit) => fc.integer({ min: -1000, max: 1000 }).map((part) => (limit * part) / 1000);
const move = fc.record({
  position: fc.tuple(between(1.2), between(0.8), between(0.3)),
  yaw: between(180),
  pitch: between(40),
  roll: between(30),
});
const examples = [{ position: [0, -0.3, 0], yaw: -30 }, { yaw: 90 }, { position: [0.7, 0.4, 0] }].map(
  (part) => [{ ...CENTRED_POSE, ...part }],
);
/** Measured twice as finely as the bound is. */
const overSeatDb = (designer, poses, seatPeak = peakGain(designer.design())) =>
  gainToDb(peakGain(designer.design(poses)) / seatPeak);

describe("a head that has moved or turned", () => {
  it.each(presetNames)("drives %s at most 3.2 dB harder than at the seat", async (name) => {
    const designer = new Designer(await loadRig(name));
    const seatPeak = peakGain(designer.design());
    fc.assert(
      fc.property(move, (moved) => {
        const poses = designer.seats.with(0, composePoses(designer.seats[0], moved));
        expect(overSeatDb(designer, poses, seatPeak)).toBeLessThan(3.2);
      }),
      { seed: 4, numRuns: name.startsWith("rise") ? 6 : 25, examples, endOnFailure: true },
    );
  });

  it("is held to the same in a bed that feeds a cup's drivers", async () => {
    const bed = new SceneDesigner(new Designer(await loadRig("rise-5")), bedChannels({ layout: "stereo" }));
    for (const part of [{ yaw: 90 }, { position: [1.6, 0.9, 0] }])
      expect(overSeatDb(bed, [{ ...CENTRED_POSE, ...part }])).toBeLessThan(3.2);
  });

  it("comes no nearer to a bed's speaker than 3 dB allows, but can walk up to a source", async () => {
    const designer = new Designer(
      await loadRig({ design: { method: "binaural" }, listeners: [{ head: "free-field" }] }),
    );
    const [speaker] = bedChannels({ layout: "stereo", width: 0 });
    const near = [{ ...CENTRED_POSE, position: [1.5, 0, 0] }];
    expect(overSeatDb(new SceneDesigner(designer, [speaker]), near)).toBeCloseTo(3, 0);
    expect(overSeatDb(new SceneDesigner(designer, [{ position: speaker.position }]), near)).toBeCloseTo(
      12,
      0,
    );
  });
});
