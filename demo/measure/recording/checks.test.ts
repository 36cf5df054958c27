import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseRig } from "../../../src/index.ts";
import { seededNoise } from "../../../test-support/random.ts";
import { judgeLevels } from "./level-check.ts";
import { faultInChannels, faultInSettings } from "./microphone-checks.ts";

const RATE = 8000;
const rig = parseRig("stereo");

/** `gains` is [speaker][microphone]. */
function hear(gains, delaySeconds = 0.1) {
  return [0, 1].map((microphone) => {
    const samples = seededNoise(2.5 * RATE, microphone, 1e-3);
    for (const [speaker, gain] of gains.entries()) {
      const start = Math.round((0.3 + 0.6 * speaker + delaySeconds) * RATE);
      for (const [at, sample] of seededNoise(0.35 * RATE, 7).entries())
        samples[start + at] += gain[microphone] * sample;
    }
    return samples;
  });
}
const judge = (left, right, delaySeconds) => judgeLevels(rig, hear([left, right], delaySeconds), RATE);

describe("the level check", () => {
  it("tells swapped ears from unequal microphones, whatever the delay", () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    fc.assert(
      fc.property(between(0, 1), between(0.3, 3), (delay, gain) => {
        expect(judge([0.1, 0.06 * gain], [0.06, 0.1 * gain], delay).verdict).toBe("good");
        expect(judge([0.06, 0.1 * gain], [0.1, 0.06 * gain], delay).verdict).toBe("swapped");
      }),
      { seed: 1, numRuns: 12 },
    );
  });

  it("gives the level above the noise, and finds too little and too much", () => {
    expect(judge([0.1, 0.05], [0.05, 0.1]).aboveNoiseDb).toBeCloseTo(40, 0);
    expect(judge([0.003, 0.002], [0.002, 0.003])).toMatchObject({ verdict: "quiet", unheardSpeakers: [] });
    expect(judge([0.9, 0.5], [0.5, 0.9]).verdict).toBe("clipping");
    const silence = new Float32Array(2.5 * RATE);
    expect(judgeLevels(rig, [silence, silence], RATE)).toMatchObject({ verdict: "quiet", aboveNoiseDb: 0 });
  });

  it("names a silent speaker and a dead microphone", () => {
    expect(judge([0, 0], [0.05, 0.1])).toMatchObject({ verdict: "quiet", unheardSpeakers: [0] });
    expect(judge([0.1, 0.05], [0, 0])).toMatchObject({ verdict: "quiet", unheardSpeakers: [1] });
    expect(judge([0.1, 0], [0.05, 0])).toMatchObject({ verdict: "quiet", deafMicrophones: [1] });
  });
});

describe("the microphones", () => {
  it("are refused with any processing on, or in mono", () => {
    expect(faultInSettings({ channelCount: 2, echoCancellation: false })).toBeUndefined();
    expect(faultInSettings({})).toBeUndefined();
    expect(faultInSettings({ channelCount: 1 }).what).toContain("mono");
    expect(faultInSettings({ echoCancellation: "all" }).what).toContain("echo cancellation");
    expect(faultInSettings({ noiseSuppression: true, autoGainControl: true }).what).toContain(
      "noise suppression and automatic gain control",
    );
  });

  it("are refused when one channel copies the other, but not when one is silent", () => {
    const [left, right] = hear([[0.1, 0.1]]);
    expect(faultInChannels([left, right])).toBeUndefined();
    expect(faultInChannels([left, left.map((sample) => -0.7 * sample)]).what).toContain("mono");
    expect(faultInChannels([left, left.map(() => 0)])).toBeUndefined();
  });
});
