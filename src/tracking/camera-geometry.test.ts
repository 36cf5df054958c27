import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CENTRED_POSE, turnBetweenDeg } from "../geometry/pose.ts";
import { distance } from "../geometry/vector.ts";
import {
  checkPlacement,
  headPose,
  RecentSightings,
  scaleForDistance,
  toSighting,
} from "./camera-geometry.ts";

// An independent model of what the camera sees, in plain direction vectors.
const radians = (degrees) => (degrees * Math.PI) / 180;
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const mix = (a, p, b, q) => a.map((value, axis) => value * p + b[axis] * q);

function axes(yaw, pitch, roll) {
  const [y, p, r] = [yaw, pitch, roll].map(radians);
  const ahead = [Math.cos(y), Math.sin(y), 0];
  const side = [-Math.sin(y), Math.cos(y), 0];
  const top = mix([0, 0, 1], Math.cos(p), ahead, -Math.sin(p));
  return {
    front: mix(ahead, Math.cos(p), [0, 0, 1], Math.sin(p)),
    left: mix(side, Math.cos(r), top, Math.sin(r)),
    up: mix(top, Math.cos(r), side, -Math.sin(r)),
  };
}

function see(head, camera, depthError = 1) {
  const lens = axes(180 + camera.yaw, camera.pitch, 0);
  const face = axes(head.yaw, head.pitch, head.roll);
  const inPicture = (v) => [-dot(v, lens.left), dot(v, lens.up), -dot(v, lens.front)];
  const [x, y, z] = inPicture(mix(mix(head.position, 1, face.front, 0.035), 100, camera.position, -100));
  const columns = [face.left, face.up, face.front].flatMap((axis) => [...inPicture(axis), 0]);
  return toSighting([...columns, x, y, z * depthError, 1]);
}

function expectPose(actual, expected) {
  expect(distance(actual.position, expected.position)).toBeLessThan(1e-6);
  expect(turnBetweenDeg(actual, expected)).toBeLessThan(1e-4);
}

const within = (limit) => fc.double({ min: -limit, max: limit, noNaN: true });
const heads = fc.record({
  position: fc.tuple(within(0.15), within(0.15), within(0.15)),
  yaw: within(40),
  pitch: within(30),
  roll: within(30),
});
const cameras = fc.record({
  position: fc.tuple(fc.constant(0.8), within(0.3), within(0.3)),
  yaw: within(20),
  pitch: within(20),
});
const AHEAD = { position: [0.6, 0, 0], yaw: 0, pitch: 0 };
const check = (...parts) => fc.assert(fc.property(...parts), { seed: 1 });

describe("a head seen by a camera", () => {
  it("has moved to its left when it moves to the picture's right", () => {
    const sighting = toSighting([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 10, 2, -56.5, 1]);
    expectPose(headPose(sighting, AHEAD), { ...CENTRED_POSE, position: [0, 0.1, 0.02] });
  });

  it("is recovered wherever the camera stands", () => {
    check(heads, cameras, (head, camera) => expectPose(headPose(see(head, camera), camera), head));
  });

  it("is recovered from a camera that faces the seat, given only its position", () => {
    const camera = { position: [0.5, 0.5, Math.SQRT1_2], yaw: 45, pitch: -45 };
    check(heads, (head) => expectPose(headPose(see(head, camera), { position: camera.position }), head));
  });

  it("is recovered from an unknown camera, given one sight of the seat", () => {
    check(heads, cameras, (head, camera) =>
      expectPose(headPose(see(head, camera), {}, see(CENTRED_POSE, camera)), head),
    );
  });

  it("keeps the room's axes when re-centred with a tilted head", () => {
    const seated = { ...CENTRED_POSE, pitch: -20 };
    const nearer = see({ ...seated, position: [0.1, 0, 0] }, AHEAD);
    expectPose(headPose(nearer, AHEAD, see(seated, AHEAD)), { ...CENTRED_POSE, position: [0.1, 0, 0] });
  });

  it("is recovered through any lens after one measured distance", () => {
    check(heads, heads, cameras, within(0.4), (measured, head, camera, error) => {
      const metres = distance(measured.position, camera.position);
      const scale = scaleForDistance(see(measured, camera, 1 + error), metres);
      expectPose(headPose(see(head, camera, 1 + error), { ...camera, scale }), head);
    });
  });
});

it.each([60, 0, -0.6, Number.NaN])("refuses a measured distance of %s m", (metres) => {
  expect(() => scaleForDistance(see(CENTRED_POSE, AHEAD), metres)).toThrow(/about 0.60 m/);
});

it.each([
  { position: [60, 0, 0] },
  { position: [0, 0, 0] },
  { position: [1, 0] },
  { yaw: Number.NaN },
  { scale: 0 },
])("refuses the placement %o", (placement) =>
  expect(() => checkPlacement(placement)).toThrow(/The camera's/),
);

it.each([3, 30])("finds the seat only once the head is still, at %i frames a second", (rateHz) => {
  const recent = new RecentSightings();
  for (let frame = 0; frame <= 2 * rateHz; frame++) {
    const seconds = frame / rateHz;
    recent.add({ ...CENTRED_POSE, position: [-0.6, 0.2 * Math.min(seconds, 1), 0] }, 1000 * seconds);
    if (seconds <= 1) expect(recent.steady).toBeUndefined();
  }
  expectPose(recent.steady, { ...CENTRED_POSE, position: [-0.6, 0.2, 0] });
});
