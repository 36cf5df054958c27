import fc from "fast-check";
import { expect, test } from "vitest";
import { parseRig } from "../../src/index.ts";
import {
  bodiesOf,
  centreOf,
  fromFirstSeat,
  twinOf,
  withBodyAt,
  withPairSize,
  withSeatAt,
} from "./layout-moves.ts";

const sizes = (rig) => bodiesOf(parseRig(rig).speakers).map((body) => body.length);

test("arrays, baffles and stacks are one body each, and other speakers their own", () => {
  expect(["laptop", "quad", "two-listeners", "soundbar", "circular-array"].map(sizes)).toEqual([
    [1, 1],
    [1, 1, 1, 1],
    [1, 1, 1, 1],
    [8],
    [15],
  ]);
  const ball = { azimuth: 0, distance: 2, ring: { count: 2, radius: 0.4, baffle: true } };
  const stack = [0, 0.3].map((up) => ({ position: [1, 1, up] }));
  expect(sizes({ speakers: [ball, ...stack, { position: [1, 1.05, 0] }] })).toEqual([2, 2, 1]);
});

test("a twin mirrors the move and keeps its side, and nothing but places changes", () => {
  const rig = parseRig({
    speakers: [
      { position: [1, 0.4, 0.2], cabinet: { radius: 0.05 }, channel: 4, trimDb: -2 },
      { position: [1, -0.4, 0.2], band: [100, 9000], channel: 1, invert: true },
      { position: [2, 0, 0], channel: 2 },
    ],
  });
  const bodies = bodiesOf(rig.speakers);
  expect(bodies.map((body) => twinOf(rig.speakers, bodies, body))).toEqual([[1], [0], undefined]);
  const metres = fc.double({ min: -3, max: 3, noNaN: true });
  fc.assert(
    fc.property(metres, metres, (x, y) => {
      const { speakers } = withBodyAt(rig, [0], [x, y, 0], [1]);
      const at = (side) => [expect.closeTo(x, 9), expect.closeTo(side * Math.max(0, y), 9), 0.2];
      expect(speakers).toEqual([
        { ...rig.speakers[0], position: at(1) },
        { ...rig.speakers[1], position: at(-1) },
        rig.speakers[2],
      ]);
    }),
    { seed: 1, numRuns: 30 },
  );
});

test("a baffle goes with its drivers, whether they move or the seat does", () => {
  const rig = parseRig({
    speakers: [{ azimuth: 0, distance: 1, ring: { count: 6, radius: 0.1, baffle: true } }],
  });
  const [body] = bodiesOf(rig.speakers);
  const expected = [0.8, 0.3, 0].map((metres) => expect.closeTo(metres, 9));
  for (const layout of [
    withBodyAt(rig, body, [0.8, 0.3, 0]),
    fromFirstSeat(withSeatAt(rig, 0, [0.2, -0.3, 0])),
  ]) {
    const { speakers, listeners } = parseRig({ ...rig, ...layout });
    expect([centreOf(speakers, body), speakers[3].baffle.centre]).toEqual([expected, expected]);
    expect(listeners[0].position).toEqual([0, 0, 0]);
  }
});

test("a typed size keeps each speaker's side and height, and the way that the seat faces", () => {
  const rig = parseRig({
    speakers: [{ position: [1.5, -0.2, 0.3], trimDb: -2 }, { position: [1.2, 0.6, 0.4] }],
    listeners: [{ position: [0.2, 0.1, 0.05], yaw: 10 }],
  });
  expect(withPairSize(rig, 0.5, 0.8)).toEqual({
    speakers: [{ position: [0.8, -0.25, 0.3], trimDb: -2 }, { position: [0.8, 0.25, 0.4] }],
    listeners: [{ ...rig.listeners[0], position: [0, 0, 0.05] }],
  });
});
