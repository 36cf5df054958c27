import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { DAMAGES, damagedHead, pairsOf, subsetOf } from "../../../test-support/damage.ts";
import { readDesk, readMeasuredRoom } from "../../../test-support/desks.ts";
import { nearestMeasurement, readHead } from "../../../test-support/raw-heads.ts";
import { asWavFiles } from "../../../test-support/rooms.ts";
import { hasSharedData, sharedPath } from "../../../test-support/shared-data.ts";
import { fromSpherical, toSpherical } from "../../geometry/vector.ts";
import { loadAverageHead, loadKemar } from "../../load/bundled-heads.ts";
import { loadRig } from "../../load/load-rig.ts";
import { seededRandom } from "../../math/random.ts";
import { excerpt, peakIndex, peakOf } from "../../math/samples.ts";
import { responseOf } from "../heads/hrir-shells.ts";
import { checkHeadSense } from "./head-sense.ts";

const kemar = await loadKemar();
const average = await loadAverageHead();
const KINDS = Object.entries(DAMAGES);
const isLevel = ([, , z]) => Math.abs(z) < 0.01;
const UNEQUAL_EARS = [
  ["2 ms late", (taps) => excerpt(taps, -88, taps.length), /right ear (is|hears).* ms late/],
  ["20 dB down", (taps) => taps.map((value) => value / 10), /right ear (is|hears).* dB quieter/],
  ["inverted", (taps) => taps.map((value) => -value), /opposite polarity/],
];
const speakersAt = (azimuths) => azimuths.map((azimuth) => ({ azimuth }));

/** A head's responses from these azimuths, with its delays put in. Each path has one echo, so that no two are copies. */
const roomOf = (set, azimuths) =>
  azimuths.map((azimuth, speaker) => {
    const { index } = nearestMeasurement(set, azimuth);
    return [0, 1].map((ear) => {
      const taps = excerpt(
        responseOf(set, index, ear),
        -64 - Math.round(set.delaysSamples[2 * index + ear]),
        1024,
      );
      return taps.map((value, tap) => value + 0.1 * (taps[tap - 200 - 30 * speaker - 11 * ear] ?? 0));
    });
  });

async function roomWarnings(room, rig, sampleRate = kemar.sampleRate) {
  const { measured, readFile } = asWavFiles(room, sampleRate);
  return (await loadRig({ ...rig, measured, design: { windowCycles: 2 } }, { readFile })).warnings;
}

/** Every tenth measurement of KEMAR, and its horizontal ring, with the delays in the responses. */
const whole = (() => {
  const set = subsetOf(kemar, (position, index) => index % 10 === 0 || isLevel(position));
  const taps = pairsOf(set)
    .flat()
    .flatMap((response, index) => [...excerpt(response, -32 - Math.round(set.delaysSamples[index]), 256)]);
  return {
    ...set,
    tapCount: 256,
    responses: Float32Array.from(taps),
    delaysSamples: set.delaysSamples.map(() => 0),
  };
})();

describe("a head", () => {
  const sets = [
    whole,
    subsetOf(whole, isLevel),
    subsetOf(whole, (position) => isLevel(position) && position[0] > 0),
    subsetOf(whole, (_, index) => index % 7 === 0 || index === nearestMeasurement(whole, 30).index),
  ];

  it("raises no warning and is left as it is, whatever its grid", () => {
    for (const set of [kemar, average, ...sets]) {
      const { hrirs, warnings } = checkHeadSense(set);
      expect(warnings).toEqual([]);
      expect(hrirs).toBe(set);
    }
  });

  it.each(KINDS)("is told its fault: %s", (_, damage) => {
    for (const set of sets)
      expect(checkHeadSense(damagedHead(set, damage)).warnings).toEqual([
        expect.stringMatching(damage.cause),
      ]);
  });

  it("gets back the same samples once unwrapped, but for one shift", () => {
    const { hrirs } = checkHeadSense(damagedHead(whole, DAMAGES.Wrapped));
    const [repaired, original] = [hrirs, whole].map((set) => pairsOf(set).flat());
    const shift = peakIndex(repaired[0]) - peakIndex(original[0]);
    const isShifted = (taps, index) =>
      taps.every((value, tap) => value === repaired[index][(tap + shift + 256) % 256]);
    expect(original.every(isShifted)).toBe(true);
    expect(Math.max(...repaired.map(peakIndex))).toBeLessThan(128);
  });

  it("is given no modelled delay where its directions are in doubt too", () => {
    for (const second of [DAMAGES.Shuffled, DAMAGES["All ears swapped"]]) {
      const set = damagedHead(damagedHead(whole, DAMAGES["Minimum phase"]), second);
      const { hrirs, warnings } = checkHeadSense(set);
      expect(hrirs).toBe(set);
      expect(warnings).toEqual([expect.stringMatching(/no delay/), expect.stringMatching(second.cause)]);
    }
  });

  it("is told of a delay that is given twice, or with the wrong sign", () => {
    const withDelay = (share) => ({
      ...whole,
      delaysSamples: whole.delaysSamples.map((_, index) => {
        const [x, y, z] = whole.positions.subarray(3 * (index >> 1));
        const sine = y / Math.hypot(x, y, z);
        return (index % 2) * share * (0.0875 / 343) * (sine + Math.asin(sine)) * whole.sampleRate;
      }),
    });
    expect(checkHeadSense(withDelay(1)).warnings).toEqual([expect.stringMatching(/times a usual head's/)]);
    expect(checkHeadSense(withDelay(-2)).warnings).toEqual([expect.stringMatching(/the right sign/)]);
  });

  it.each(UNEQUAL_EARS)("is told that its right ear is %s", (_, change, cause) => {
    const apply = (pairs) => pairs.map(([left, right]) => [left, change(right)]);
    expect(checkHeadSense(damagedHead(whole, { apply, cause })).warnings).toEqual([
      expect.stringMatching(cause),
    ]);
  });

  it("is told of positions in radians, but not of a set in the median plane", () => {
    const inRadians = whole.positions.slice();
    for (let at = 0; at < inRadians.length; at += 3) {
      const { azimuthDeg, elevationDeg } = toSpherical([...inRadians.subarray(at, at + 3)]);
      inRadians.set(fromSpherical((azimuthDeg * Math.PI) / 180, (elevationDeg * Math.PI) / 180), at);
    }
    expect(checkHeadSense({ ...whole, positions: inRadians }).warnings).toEqual([
      expect.stringMatching(/radians/),
    ]);
    expect(checkHeadSense(subsetOf(kemar, ([, y]) => Math.abs(y) < 0.01)).warnings).toEqual([]);
  });

  it("names a measurement that caught only noise, and warns the rigs that play from there", () => {
    const [{ index }, random] = [nearestMeasurement(whole, 110), seededRandom(1)];
    const hiss = 1e-3 * peakOf(whole.responses);
    const responses = whole.responses.map((value, at) =>
      at >> 9 === index ? hiss * (random() - 0.5) : value,
    );
    const check = (speakers) => checkHeadSense({ ...whole, responses }, { speakers });
    const words = expect.stringMatching(/azimuth 110°.*only noise/);
    for (const speakers of [undefined, [fromSpherical(30, 0)]])
      expect(check(speakers)).toMatchObject({ warnings: [], failed: words });
    for (const speakers of [[], [fromSpherical(100, 0)]]) expect(check(speakers).warnings).toEqual([words]);
  });

  it("is told of a misplaced measurement only where a speaker is near it", () => {
    const [side, front] = [110, 0].map((azimuth) => nearestMeasurement(whole, azimuth).index);
    const responses = whole.responses.slice().copyWithin(512 * side, 512 * front, 512 * (front + 1));
    const warningsAt = (azimuth) =>
      checkHeadSense({ ...whole, responses }, { speakers: [fromSpherical(azimuth, 0)] }).warnings;
    expect(warningsAt(100)).toEqual([expect.stringMatching(/azimuth 110°.*unlike its neighbours/)]);
    expect(warningsAt(30)).toEqual([]);
  });
});

describe("a room", () => {
  const LAYOUTS = [
    [30, -30],
    [10, -10],
    [30, -30, 0, 110, -110],
  ];

  it("raises no warning at any span, or with the head turned and the rig not told", async () => {
    for (const azimuths of [...LAYOUTS, [5, -5]]) {
      for (const turn of [0, 10, -25]) {
        const room = roomOf(
          kemar,
          azimuths.map((azimuth) => azimuth - turn),
        );
        expect(await roomWarnings(room, { speakers: speakersAt(azimuths) }), `${azimuths}, ${turn}`).toEqual(
          [],
        );
      }
    }
  });

  it.each(KINDS)("is told its fault: %s", async (_, { apply, cause }) => {
    for (const azimuths of LAYOUTS) {
      const warnings = await roomWarnings(apply(roomOf(kemar, azimuths), 1), {
        speakers: speakersAt(azimuths),
      });
      expect(warnings, `${azimuths}`).toEqual([expect.stringMatching(cause)]);
    }
  });

  it.each(UNEQUAL_EARS)("is told that its right ear is %s", async (_, change, cause) => {
    const room = roomOf(kemar, [30, -10]).map(([left, right]) => [left, change(right)]);
    expect(await roomWarnings(room, { speakers: speakersAt([30, -10]) })).toEqual([
      expect.stringMatching(cause),
    ]);
  });

  it("is unwrapped where only its echoes lie at the start", async () => {
    const room = roomOf(kemar, [30, -30]).map((ears) =>
      ears.map((taps) => excerpt(taps, 0, 4096).map((_, tap, all) => all[(tap + 200) % 4096])),
    );
    expect(await roomWarnings(room, { speakers: speakersAt([30, -30]) })).toEqual([
      expect.stringMatching(/wrapped round/),
    ]);
  });

  it("names the speaker and the listener whose channels are swapped", async () => {
    const rig = {
      speakers: [1, -1].map((y) => ({ position: [2, y, 0] })),
      listeners: [0.3, -0.3].map((y) => ({ position: [0, y, 0] })),
    };
    const [first, second] = [roomOf(kemar, [20, -35]), roomOf(kemar, [35, -20])];
    const joined = (other) => first.map((ears, speaker) => [...ears, ...other[speaker]]);
    expect(await roomWarnings(joined(second), rig)).toEqual([]);
    expect(await roomWarnings(joined(second.with(0, second[0].toReversed())), rig)).toEqual([
      expect.stringMatching(/speakers\[0\], at 33°, reaches the right ear of listeners\[1\] first/),
    ]);
  });
});

describe.skipIf(!hasSharedData)("public measurements", () => {
  it("raise no warning until they are spoilt", async () => {
    for (const name of ["people/listen_1013", "people/sadie1_005", "sofa-variants/thk_ku100_CIRC360_NF025"]) {
      const set = await readHead(name);
      expect(checkHeadSense(set).warnings).toEqual([]);
      for (const kind of ["Peaks aligned", "Shuffled", "Wrapped"]) {
        const { warnings } = checkHeadSense(damagedHead(set, DAMAGES[kind]));
        expect(warnings, name).toEqual([expect.stringMatching(DAMAGES[kind].cause)]);
      }
    }
    const { room, sampleRate } = await readMeasuredRoom("rooms/surrey_a/SIDE10.wav");
    const narrow = { speakers: speakersAt([10, -10]) };
    expect(await roomWarnings(room, narrow, sampleRate)).toEqual([]);
    expect(await roomWarnings(room.with(1, room[1].toReversed()), narrow, sampleRate)).toEqual([
      expect.stringMatching(/speakers\[1\], at -10°/),
    ]);
    const turned = await readDesk("laptop-04");
    expect(await roomWarnings(turned, { speakers: speakersAt([12, -12]) }, 48_000)).toEqual([]);
  });

  it("are unwrapped where only a faint tail has wrapped", async () => {
    const apply = (pairs) =>
      pairs.map((ears) => ears.map((taps) => taps.map((_, tap) => taps[(tap + 82) % 512])));
    const { cause } = DAMAGES.Wrapped;
    const wrapped = damagedHead(await readHead("people/listen_1020"), { apply, cause });
    expect(checkHeadSense(wrapped).warnings).toEqual([expect.stringMatching(cause)]);
  });

  it.each([
    ["room-ears-aligned", /speakers\[0\], at 30°, shows no delay between the ears/],
    ["room-ears-normalised", /normalised one by one/],
    ["room-one-speaker-ears-swapped", /speakers\[1\], at -30°.*channels were probably swapped/],
    ["sofa-no-itd", /no delay between the ears.*has modelled the delay/],
    ["sofa-shuffled", /not in the order of their positions/],
    ["sofa-wrapped", /wrapped round.*repaired/],
  ])("%s gives one warning, which names its cause", async (name, cause) => {
    const readFile = async (file) => readFileSync(sharedPath(`data/cases/${name}/${file}`));
    const { warnings } = await loadRig(JSON.parse(await readFile("rig.json")), { readFile });
    expect(warnings).toEqual([expect.stringMatching(cause)]);
  });
});
