import { describe, expect, it } from "vitest";
import {
  heardByKu100,
  KU100_FILE,
  movedLeft,
  OFF_CENTRE_DIPOLE,
  OFF_CENTRE_RING,
} from "../../../test-support/array-study.ts";
import {
  motionsFor,
  record,
  renderMoving,
  sway,
  tone,
  worstSplatterDb,
} from "../../../test-support/moving-head.ts";
import { hasSharedData } from "../../../test-support/shared-data.ts";
import { distance } from "../../geometry/vector.ts";
import { listGrid } from "../../math/frequency-grid.ts";
import { createSpectrumSampler } from "../../math/spectrum-sampler.ts";
import { outputChannels, parseRig } from "../../rig/parse-rig.ts";
import { designFilters } from "../../runtime/design-filters.ts";
import { peakGain } from "../fir.ts";

const ring = (more = {}, entry = {}) => ({
  speakers: [{ position: [1, 0, 0], ring: { count: 4, radius: 0.1, ...more }, ...entry }],
});
const expectPlaces = (rig, places) => {
  for (const [at, { position }] of parseRig(rig).speakers.entries())
    expect(distance(position, places[at])).toBeLessThan(1e-9);
};

describe("rings and lines", () => {
  it("number a ring anticlockwise from the driver that faces the listener, and a line from the left", () => {
    expectPlaces(ring(), [
      [0.9, 0, 0],
      [1, -0.1, 0],
      [1.1, 0, 0],
      [1, 0.1, 0],
    ]);
    expectPlaces({ speakers: [{ azimuth: 0, distance: 2, line: { count: 3, length: 1 } }] }, [
      [2, 0.5, 0],
      [2, 0, 0],
      [2, -0.5, 0],
    ]);
  });

  it("expand to a rig that parses to itself", () => {
    const rig = parseRig(ring({ baffle: true }, { channel: 3, trimDb: -2 }));
    expect(parseRig(JSON.parse(JSON.stringify(rig)))).toEqual(JSON.parse(JSON.stringify(rig)));
    expect(outputChannels(rig)).toEqual([2, 3, 4, 5]);
  });

  it.each([
    [ring({ baffle: true, capHalfAngle: 50 }), /caps that overlap.*at most 4[45]/],
    [ring({ baffle: true }, { position: [0.15, 0, 0] }), /inside|touches/],
    [{ speakers: [...ring({ baffle: true }).speakers, { position: [1, 0.05, 0] }] }, /holds driver 5/],
    [ring({ count: 100 }, { channel: 50 }), /past the limit of 128/],
    [
      {
        speakers: [
          { azimuth: 30, channel: 2 },
          { azimuth: -30, channel: 2 },
        ],
      },
      /both on channel 2/,
    ],
  ])("refuse what cannot be built %#", (rig, message) => {
    expect(() => parseRig(rig)).toThrow(message);
  });
});

it("builds channel, trim, delay and polarity into the filters", async () => {
  const plain = await designFilters("stereo");
  const speakers = [
    { azimuth: 30, channel: 4, trimDb: 6, invert: true },
    { azimuth: -30, channel: 1, delayMs: 30.01 },
  ];
  const routed = await designFilters({ speakers, listeners: [{ head: "average" }] });
  expect(routed.outputs).toBe(4);
  expect(routed.taps[1].every((tap) => tap === 0)).toBe(true);
  expect(peakGain(routed)).toBeLessThanOrEqual(1);
  const common = 10 ** ((routed.headroomDb - plain.headroomDb) / 20);
  const at = (taps) => createSpectrumSampler(listGrid([3000]), 48_000, taps.length)(taps);
  for (const [from, to, gain, seconds] of [
    [0, 3, -(10 ** 0.3), 0],
    [3, 4, 1, 0.03001],
  ]) {
    const [[re, im], [wantedRe, wantedIm]] = [at(routed.taps[to]), at(plain.taps[from])];
    const turn = -2 * Math.PI * 3000 * seconds;
    expect(re).toBeCloseTo(common * gain * (wantedRe * Math.cos(turn) - wantedIm * Math.sin(turn)), 3);
    expect(im).toBeCloseTo(common * gain * (wantedRe * Math.sin(turn) + wantedIm * Math.cos(turn)), 3);
  }
});

it.each(["circular-array", "soundbar"])("keeps a tone pure as %s follows the head", async (preset) => {
  const tracker = { rateHz: 60, latencySeconds: 0.06 };
  const outputs = await renderMoving(
    preset,
    tone(1000, 2),
    motionsFor("predicted", record(sway, 2, tracker), tracker),
  );
  expect(worstSplatterDb(outputs, 1000)).toBeLessThan(-60);
});

describe.skipIf(!hasSharedData).each(["exact", "robust"])(
  "an array 24° off centre, heard by the KU100 (%s)",
  (profile) => {
    const rig = (speakers, method) => ({
      speakers,
      listeners: [{ head: KU100_FILE }],
      design: { method, profile },
    });

    it.each([0.02, -0.02])(
      "beats the dipole by 6 dB over 8–16 kHz with the head %f m out of place",
      async (metres) => {
        const [, , dipole] = await heardByKu100(rig(OFF_CENTRE_DIPOLE, "inverse"), movedLeft(metres));
        const [, , beams] = await heardByKu100(rig(OFF_CENTRE_RING, "beams"), movedLeft(metres));
        expect(beams - dipole).toBeGreaterThan(6);
      },
    );

    it.each(["beams", "inverse"])("follows the head by %s", async (method) => {
      const [, untracked] = await heardByKu100(rig(OFF_CENTRE_RING, method), movedLeft(0.12));
      const [, tracked] = await heardByKu100(rig(OFF_CENTRE_RING, method), movedLeft(0.12), true);
      expect(tracked).toBeGreaterThan(Math.max(22, untracked + 15));
    });
  },
);
