import { describe, expect, it } from "vitest";
import { CENTRED_POSE } from "../../geometry/pose.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { planSweeps } from "../plan.ts";
import { joinResponses } from "./join-responses.ts";

const RATE = 16_000;
const EAR_METRES = 0.0875;
const rigOf = (speakers) =>
  parseRig({
    sampleRate: RATE,
    speakers,
    listeners: [{ head: { model: "free-field", radius: EAR_METRES } }],
  });
const PAIR = rigOf([{ position: [0.7, 0.3, 0] }, { position: [0.7, -0.3, 0] }]);

/** [speaker]: 1 / r and r / c, to an ear of a head that is `leftMetres` aside. */
const pathsTo = (rig, ear, leftMetres = 0) =>
  rig.speakers.map(({ position: [x, y], band = [0, RATE] }) => {
    const metres = Math.hypot(x, y - leftMetres - (ear ? -EAR_METRES : EAR_METRES));
    return { gain: 1 / metres, seconds: metres / rig.speedOfSound, band };
  });

/** A take through a microphone with one-pole edges at 150 Hz and 2 kHz. */
function takeOf(paths, { gain, seconds, sampleRate = RATE }) {
  const responses = paths.map((path) => {
    const [low, high] = [150, 2000].map((hertz) => Math.exp((-2 * Math.PI * hertz) / sampleRate));
    let [slow, smooth] = [0, 0];
    return Float32Array.from({ length: 0.1 * sampleRate }, (_, tap) => {
      const late = tap - (seconds + path.seconds) * sampleRate + 1e-9;
      const pulse = (Math.exp(-((late / 16) ** 2)) * Math.sin(0.9 * Math.PI * late)) / (Math.PI * late);
      slow = low * slow + (1 - low) * pulse;
      smooth = high * smooth + (1 - high) * (pulse - slow);
      return gain * path.gain * smooth;
    });
  });
  return { sampleRate, responses, bandHz: [150, 5000] };
}

function heardAt(response, hertz, seconds) {
  let [re, im] = [0, 0];
  for (const [tap, value] of response.entries()) {
    re += value * Math.cos(2 * Math.PI * hertz * (seconds - tap / RATE));
    im += value * Math.sin(2 * Math.PI * hertz * (seconds - tap / RATE));
  }
  return { level: Math.hypot(re, im), radians: Math.atan2(im, re) };
}

/** Every path is a plain pulse in its band, as loud and as late as `ears` ([ear][speaker]) say, but for one gain and delay. */
function expectPulses(responses, ears, frequenciesHz = [60, 150, 300, 1000, 3000, 4500, 6000]) {
  const all = ears.flatMap((paths, ear) =>
    paths.map((path, at) => ({ ...path, response: responses[at][ear] })),
  );
  const first = all.reduce((a, b) => (b.seconds < a.seconds ? b : a));
  const peak = first.response.indexOf(Math.max(...first.response)) / RATE;
  const { level, radians } = heardAt(first.response, 1000, peak);
  const origin = peak - radians / (2 * Math.PI * 1000) - first.seconds;
  for (const { response, gain, seconds, band } of all) {
    for (const hertz of frequenciesHz.filter((hz) => band[0] <= hz && hz <= band[1])) {
      const heard = heardAt(response, hertz, origin + seconds);
      expect(
        Math.abs(20 * Math.log10((heard.level / gain) * (first.gain / level))),
        `${hertz} Hz`,
      ).toBeLessThan(1);
      expect(Math.abs(heard.radians), `${hertz} Hz`).toBeLessThan(0.2);
    }
  }
}

const join = (rig, ears, poses = []) =>
  joinResponses(
    planSweeps({ sampleRate: RATE, drivers: rig.speakers.length, rig }),
    [
      { ...takeOf(ears[0], { gain: 0.1, seconds: 0.0101 }), pose: poses[0] },
      { ...takeOf(ears[1], { gain: -3, seconds: 0.0234, sampleRate: 22_050 }), pose: poses[1] },
    ],
    rig,
  );

describe("joinResponses", () => {
  it("takes out each take's delay, gain, polarity, rate and microphone, within its band and beyond", async () => {
    const ears = [0, 1].map((ear) => pathsTo(PAIR, ear));
    const { responses, seat } = await join(PAIR, ears);
    expectPulses(responses, ears);
    expect(seat).toBeUndefined();
  });

  it("keeps a speaker's own delay and level", async () => {
    const ears = [0, 1].map((ear) => {
      const [left, right] = pathsTo(PAIR, ear);
      return [{ ...left, gain: 2 * left.gain, seconds: left.seconds - 0.0003 }, right];
    });
    expectPulses((await join(PAIR, ears)).responses, ears);
  });

  it("brings takes from two places to the seat between them", async () => {
    const aside = [0.02, 0.06];
    const { responses, seat } = await join(
      PAIR,
      aside.map((metres, ear) => pathsTo(PAIR, ear, metres)),
      aside.map((metres) => ({ ...CENTRED_POSE, position: [0, metres, 0] })),
    );
    expect(seat.position[1]).toBeCloseTo(0.04);
    expectPulses(
      responses,
      [0, 1].map((ear) => pathsTo(PAIR, ear, 0.04)),
    );
  });

  it("serves an array with bands, and models a speaker that the microphone cannot hear", async () => {
    const rig = rigOf([
      ...[0.4, -0.4].map((y) => ({ position: [1, y, 0], band: [100, 1500] })),
      ...[0.1, -0.1].map((y) => ({ position: [1, y, 0], band: [1500, 20_000] })),
      ...[0.8, -0.8].map((y) => ({ position: [1, y, 0], band: [20, 100] })),
    ]);
    const ears = [0, 1].map((ear) => pathsTo(rig, ear));
    expectPulses((await join(rig, ears)).responses, ears);
  });
});
