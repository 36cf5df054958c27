import { describe, expect, it } from "vitest";
import { seededRandom } from "../../../test-support/random.ts";
import { distance, fromSpherical } from "../../geometry/vector.ts";
import { listGrid } from "../../math/frequency-grid.ts";
import { powerToDb } from "../../math/scalar.ts";
import { powerOf } from "../../math/spectrum.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { seatsOf } from "../../rig/rig.ts";
import { createPlantModel } from "../plant.ts";
import { calibrateRoom } from "./room-calibration.ts";

const RATE = 24_000;
const LEAD_TAPS = 2400;
const at = (azimuth, more) => ({ position: fromSpherical(azimuth, 0, 2), ...more });
const PAIR = [at(40), at(-40)];
const seatAt = (y) => ({ position: [0, y, 0], head: "free-field" });

/** [speaker][ear]: one tap for each path, at its flight time and 1/r. */
function clicks(speakers, seats = [0]) {
  const ears = seats.flatMap((y) => [1, -1].map((side) => [0, y + side * 0.0875, 0]));
  return speakers.map(({ position }) =>
    ears.map((ear) => {
      const response = new Float32Array(2 * LEAD_TAPS);
      const metres = distance(position, ear);
      response[LEAD_TAPS + Math.round((RATE * metres) / 343)] = 1 / metres;
      return response;
    }),
  );
}

const changed = (room, change) =>
  room.map((ears, speaker) =>
    ears.map((taps, ear) => taps.map((value, tap) => change(value, tap, speaker, ear))),
  );

function calibrate(responses, speakers = PAIR, seats = [0]) {
  const rig = parseRig({ speakers, listeners: seats.map(seatAt) });
  const loaded = { rig, heads: seats.map(() => null), warnings: [] };
  const delaysSamples = responses.map((ears) => ears.map(() => 0));
  const { room, warnings } = calibrateRoom(
    { name: "room", sampleRate: RATE, responses, delaysSamples },
    loaded,
  );
  /** The level that a design sees, beside the true one. */
  const errorDb = (ear, speaker, hz) => {
    const { transfer } = createPlantModel({ ...loaded, room }, listGrid([hz]), "design").plantAt(
      seatsOf(rig),
    );
    const metres = distance(speakers[speaker].position, [
      0,
      seats[ear >> 1] + (ear % 2 ? -1 : 1) * 0.0875,
      0,
    ]);
    return powerToDb(powerOf(transfer.path(ear, speaker))[0] * metres ** 2);
  };
  return { lagSeconds: room.lagSeconds, warnings, errorDb };
}

describe("a noisy measurement", () => {
  const random = seededRandom(1);
  it.each([
    ["an offset", () => 0.15],
    ["hum", (tap, speaker) => 0.15 * Math.sin((2 * Math.PI * 50 * tap) / RATE + 2 * speaker)],
    ["hiss", () => 0.3 * (random() - 0.5)],
  ])("keeps its onsets under %s, and is named for what it is", (_, noise) => {
    const { warnings, lagSeconds } = calibrate(
      changed(clicks(PAIR), (value, tap, speaker) => value + noise(tap, speaker)),
    );
    expect(warnings).toEqual([expect.stringContaining("above its noise")]);
    expect(Math.max(...lagSeconds)).toBeLessThan(1e-4);
  });

  it("blames a dead speaker, and not the time origin", () => {
    const dead = changed(clicks(PAIR), (value, _, speaker) => (speaker ? 1e-4 * (random() - 0.5) : value));
    expect(() => calibrate(dead)).toThrow(/speakers\[1\] to channel . peaks only/);
  });
});

describe("speakers with bands", () => {
  /** A one-pole low-pass at 100 Hz. */
  const woofer = (taps) => {
    let state = 0;
    return taps.map((value) => {
      state += 0.026 * (value - state);
      return state;
    });
  };
  const speakers = [
    at(40, { band: [100, 24_000] }),
    at(-40, { band: [100, 24_000] }),
    at(0, { band: [20, 100] }),
  ];
  const room = clicks(speakers).map((ears, speaker) => (speaker === 2 ? ears.map(woofer) : ears));

  it("set the level only where they play", () => {
    expect(calibrate(room, speakers).errorDb(0, 0, 1000)).toBeCloseTo(0, 1);
    const tweeters = [40, -40].map((azimuth) => at(azimuth, { band: [3000, 24_000] }));
    const slopes = clicks(tweeters).map((ears) =>
      ears.map((taps) => taps.map((v, tap) => v - (taps[tap - 1] ?? 0))),
    );
    expect(Math.abs(calibrate(slopes, tweeters).errorDb(0, 0, 6000))).toBeLessThan(2);
  });

  it("are found under hiss that is a quarter of a woofer's peak", () => {
    const random = seededRandom(2);
    const { lagSeconds, warnings } = calibrate(
      changed(room, (value) => value + 0.007 * (random() - 0.5)),
      speakers,
    );
    expect(Math.max(...lagSeconds)).toBeLessThan(0.002);
    expect(warnings).toEqual([]);
  });
});

describe("two listeners", () => {
  const seats = [0.5, -0.5];

  it("both keep their treble when a seat is 25 cm from where the rig says", () => {
    const { errorDb, warnings } = calibrate(clicks(PAIR, [0.5, -0.25]), PAIR, seats);
    for (const ear of [0, 2])
      for (const speaker of [0, 1]) expect(Math.abs(errorDb(ear, speaker, 9000))).toBeLessThan(1.5);
    expect(warnings).toEqual([]);
  });

  it("are told when their channels are exchanged", () => {
    expect(calibrate(clicks(PAIR, seats.toReversed()), PAIR, seats).warnings).toEqual([
      expect.stringContaining("listeners' order"),
    ]);
  });
});

it("tells a reversed microphone from a reversed speaker, and names a speaker that is far too quiet", () => {
  const warningsOf = (gainOf) =>
    calibrate(changed(clicks(PAIR), (value, _, speaker, ear) => value * gainOf(speaker, ear))).warnings;
  expect(warningsOf((_, ear) => (ear ? -1 : 1))).toEqual([
    expect.stringContaining("microphones have opposite"),
  ]);
  expect(warningsOf((speaker) => (speaker ? -1 : 1))).toEqual([
    expect.stringContaining("speakers[0] have opposite"),
  ]);
  expect(warningsOf((speaker) => (speaker ? 0.01 : 1))).toEqual([expect.stringContaining("40 dB quieter")]);
});

it("names a mono recording, and one response given to two speakers", () => {
  const [left, right] = clicks(PAIR);
  const mono = [left[0], left[0].map((value) => value / 2)];
  expect(calibrate([mono, right]).warnings).toEqual([
    expect.stringContaining("channels 1 and 2 of speakers[0] hold one signal"),
  ]);
  expect(calibrate([left, left]).warnings).toEqual([expect.stringContaining("have the same response")]);
  const withCentre = [...PAIR, at(0)];
  expect(calibrate(clicks(withCentre), withCentre).warnings).toEqual([]);
});
