import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import {
  hex,
  MRHEAD_ANGLES,
  MRHEAD_QUATERNION,
  SUPPERWARE_QUATERNION,
} from "../../../test-support/tracker-messages.ts";
import { CENTRED_POSE, completePose, isFinitePose } from "../../geometry/pose.ts";
import { MidiLearner } from "./midi-learner.ts";
import { bindControl, MappingDecoder, parseMidiMapping } from "./midi-mapping.ts";
import { MrHeadTrackerDecoder } from "./mrheadtracker.ts";
import { ReadingGatherer } from "./reading-gatherer.ts";
import { decodeSupperware, SUPPERWARE_TURN_OFF, supperwareStartUp } from "./supperware.ts";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const EMPTY = { version: 1, axes: {} };
const near = (yaw, pitch, roll, digits = 1) => ({
  yaw: expect.closeTo(yaw, digits),
  pitch: expect.closeTo(pitch, digits),
  roll: expect.closeTo(roll, digits),
});

function posesOf(decoder, frames, gapMs = 10) {
  const poses = [];
  const gatherer = new ReadingGatherer((pose) => poses.push(pose));
  for (const [at, frame] of frames.entries()) {
    for (const reading of frame.map((bytes) => decoder.decode(bytes)))
      if (reading) gatherer.add(reading, at * gapMs);
  }
  vi.runAllTimers();
  return poses;
}

describe("Supperware", () => {
  const matrixFrame = (values) => {
    const words = values.map((value) => Math.round(2048 * value) & 16_383);
    return [...hex("F0 00 21 42 40 02"), ...words.flatMap((word) => [word >> 7, word & 127]), 0xf7];
  };

  test("angles and quaternions", () => {
    expect(decodeSupperware(hex("F0 00 21 42 40 00 08 30 02 65 7E 4D F7"))).toEqual(
      near(29.99, 9.99, -5.01, 2),
    );
    expect(decodeSupperware(SUPPERWARE_QUATERNION)).toEqual(near(30, 9.98, -5.01, 2));
  });

  test.each([
    [30, 10, -5],
    [-150, -40, 100],
    [70, 90, 0],
  ])("the matrix Rz(%d°)·Rx(%d°)·Ry(%d°)", (...angles) => {
    const [[cz, sz], [cx, sx], [cy, sy]] = angles.map((angle) =>
      [Math.cos, Math.sin].map((of) => of((angle * Math.PI) / 180)),
    );
    const rows = [
      [cz * cy - sz * sx * sy, -sz * cx, cz * sy + sz * sx * cy],
      [sz * cy + cz * sx * sy, cz * cx, sz * sy - cz * sx * cy],
      [-cx * sy, sx, cx * cy],
    ];
    expect(decodeSupperware(matrixFrame(rows.flat()))).toEqual(near(...angles));
  });

  test("settings, cut frames, other makers and non-rotations are not poses", () => {
    const frames = [
      "F0 00 21 42 42 03 10 04 02 11 04 F7",
      "F0 00 21 42 40 00 08 30 F7",
      "F0 00 21 43 40 00 08 30 02 65 7E 4D F7",
      "F0 00 21 42 40 01 0 0 0 0 0 0 0 0 F7",
    ];
    for (const frame of [...frames.map(hex), matrixFrame([1, 0, 0, 0, 1, 0, 0, 0, -1])])
      expect(decodeSupperware(frame)).toBeUndefined();
  });

  test("start-up and turn-off", () => {
    expect(supperwareStartUp("angles")).toEqual(hex("F0 00 21 42 00 00 28 01 01 03 40 F7"));
    expect(supperwareStartUp("quaternion")).toEqual(hex("F0 00 21 42 00 00 28 01 05 03 40 F7"));
    expect(SUPPERWARE_TURN_OFF).toEqual(hex("F0 00 21 42 00 00 40 F7"));
  });
});

describe("MrHeadTracker", () => {
  test.each([
    ["quaternion", MRHEAD_QUATERNION, near(29.98, 10.02, -5.03, 2)],
    ["angles", MRHEAD_ANGLES, near(29.99, 10.02, -5.01, 2)],
  ])("%s, stated or detected, makes one pose", (mode, frame, pose) => {
    expect(posesOf(new MrHeadTrackerDecoder(mode), [frame])).toEqual([pose]);
    expect(posesOf(new MrHeadTrackerDecoder(), [frame])).toEqual([pose]);
  });

  test.each([10, 0])("only changed components, with q turning to −q, %d ms apart: no glitch", (gapMs) => {
    const yaws = Array.from({ length: 60 }, (_, at) => 3 * at - 89);
    const frames = yaws.map((yaw, at) => {
      const half = (yaw * Math.PI) / 360;
      return [
        [0, Math.cos(half)],
        [3, Math.sin(half)],
      ].flatMap(([component, value]) => {
        const word = Math.trunc(8191 * (1 + (at % 3 ? value : -value)));
        return [
          [0xb0, 48 + component, word & 127],
          [0xb0, 16 + component, word >> 7],
        ];
      });
    });
    expect(posesOf(new MrHeadTrackerDecoder(), frames, gapMs)).toEqual(yaws.map((yaw) => near(yaw, 0, 0)));
  });

  test("a lone changed angle keeps the others, and a plain knob is no tracker", () => {
    const yawToZero = [
      [0xb3, 48, 0],
      [0xb3, 16, 64],
    ];
    expect(posesOf(new MrHeadTrackerDecoder(), [MRHEAD_ANGLES, yawToZero])[1]).toEqual(near(0, 10.02, -5.01));
    expect(posesOf(new MrHeadTrackerDecoder(), [[[0xb0, 16, 90]]])).toEqual([]);
  });
});

describe("learnt controls", () => {
  const high = (word) => [0xb2, 7, word >> 7];
  const low = (word) => [0xb2, 39, word & 127];
  const SENDERS = {
    "7-bit": (word) => [high(word)],
    "14-bit-high-first": (word) => [high(word), low(word)],
    "14-bit-low-first": (word) => [low(word), high(word)],
    "pitch-bend": (word) => [[0xe2, word & 127, word >> 7]],
  };
  const sweep = Array.from({ length: 30 }, (_, at) => 8000 + 50 * at);

  test.each(
    Object.keys(SENDERS).flatMap((kind) => [
      [kind, 0],
      [kind, 1],
    ]),
  )("%s, missing the first %d messages", (kind, missed) => {
    const learner = new MidiLearner();
    const timed = sweep
      .flatMap((word, at) => SENDERS[kind](word).map((bytes) => [bytes, 10 * at]))
      .slice(missed);
    const flicker = (at) => learner.observe([0xb0, 74, 60 + (at % 2)], 0);
    const control = timed
      .map(([bytes, timeMs], at) => flicker(at) ?? learner.observe(bytes, timeMs))
      .find(Boolean);
    expect(control).toMatchObject({ kind, channel: 3 });

    const stored = JSON.stringify(bindControl(EMPTY, "yaw", control, 360));
    const poses = posesOf(new MappingDecoder(parseMidiMapping(JSON.parse(stored))), sweep.map(SENDERS[kind]));
    const expected = sweep.map((word) => (360 * (kind === "7-bit" ? word & ~127 : word)) / 16_384 - 180);
    expect(poses.map(({ yaw }) => yaw)).toEqual(expected);
  });

  test("a control leaves its old axis", () => {
    const bend = { kind: "pitch-bend", channel: 1 };
    const mapping = bindControl(bindControl(EMPTY, "yaw", bend), "y", bend);
    expect(posesOf(new MappingDecoder(mapping), [[[0xe0, 0, 96]]])).toEqual([
      { ...CENTRED_POSE, position: [0, 0.25, 0] },
    ]);
  });

  test.each([
    [{ version: 2 }, "version must be 1"],
    ["yaw", "must be an object"],
    [{ version: 1, axes: { tilt: {} } }, "keys among"],
    [{ version: 1, axes: { x: { kind: "pitch-bend", channel: 17, range: 1 } } }, "axes.x.channel must be"],
  ])("refuses %j", (mapping, message) => expect(() => parseMidiMapping(mapping)).toThrow(message));
});

test("any messages give finite poses or none", () => {
  const data = fc.nat(127);
  const control = fc.tuple(
    fc.constantFrom(0xb0, 0xe0, 0x90),
    fc.constantFrom(16, 17, 18, 19, 48, 49, 50, 51),
    data,
  );
  const sysex = fc
    .constantFrom([0, 6], [1, 8], [2, 18], [3, 0])
    .chain(([format, length]) =>
      fc
        .array(data, { minLength: length, maxLength: length })
        .map((rest) => [...hex("F0 00 21 42 40"), format, ...rest, 0xf7]),
    );
  const mapping = bindControl(EMPTY, "roll", { kind: "14-bit-high-first", channel: 1, controller: 17 });
  const check = (messages) => {
    const decoders = [
      new MrHeadTrackerDecoder(),
      new MappingDecoder(mapping),
      { decode: (bytes) => ({ pose: decodeSupperware(bytes) }) },
    ];
    return decoders
      .flatMap((decoder) => posesOf(decoder, [messages]))
      .every((pose) => isFinitePose(completePose(pose, CENTRED_POSE)));
  };
  fc.assert(
    fc.property(fc.array(fc.oneof(control, sysex, fc.array(fc.nat(255))), { size: "medium" }), check),
    { seed: 2, numRuns: 200 },
  );
});
