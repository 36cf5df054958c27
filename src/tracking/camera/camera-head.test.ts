import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CENTRED_POSE, turnBetweenDeg } from "../../geometry/pose.ts";
import { distance } from "../../geometry/vector.ts";
import { CameraHead } from "./camera-head.ts";
import { FACE_POINTS, FACE_SIZE } from "./face-shape.ts";
import { RELIEF_GAIN } from "./fit-face.ts";

// An independent model of a pinhole camera, in plain direction vectors.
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

const EMPTY = { widthPixels: 640, heightPixels: 480, brightness: 0.5 };

/** The 4:3 middle of a 16:9 sensor. Like Face Mesh, it gives each landmark's depth along the line of sight, flattened. */
function film(head, { position, yaw, pitch, diagonalDeg }) {
  const focalPixels = Math.hypot(480, (480 * 16) / 9) / 2 / Math.tan(radians(diagonalDeg / 2));
  const lens = axes(180 + yaw, pitch, 0);
  const face = axes(head.yaw, head.pitch, head.roll);
  const ears = mix(head.position, 1, position, -1);
  const points = FACE_POINTS.map(({ position: [x, y, z] }) =>
    mix(mix(ears, 1, face.front, x), 1, mix(face.left, y, face.up, z), 1),
  );
  const rays = points.map((point) => point.map((value) => value / dot(point, lens.front)));
  const middle = rays.reduce((sum, ray) => mix(sum, 1, ray, 1 / rays.length), [0, 0, 0]);
  const depth = points.reduce((sum, point) => sum + dot(point, middle), 0) / points.length;
  const landmarks = new Float32Array(3 * 468);
  const pixels = rays.map((ray, i) => [
    320 - focalPixels * dot(ray, lens.left),
    240 - focalPixels * dot(ray, lens.up),
    (focalPixels * dot(middle, middle) * (dot(points[i], middle) / depth - 1)) / RELIEF_GAIN,
  ]);
  for (const [i, pixel] of pixels.entries()) landmarks.set(pixel, 3 * FACE_POINTS[i].landmark);
  const [xs, ys] = [pixels.map(([x]) => x / 640), pixels.map(([, y]) => y / 480)];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  const box = { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
  return { ...EMPTY, face: { landmarks, box, confidence: 1, brightness: 0.5 } };
}

function setUp(camera, placement, rateHz = 15) {
  const head = new CameraHead(placement);
  const told = {};
  const sink = {
    pose: (pose, timeMs) => Object.assign(told, { state: "tracking", pose, timeMs }),
    status: (state, message) => Object.assign(told, { state, message, pose: undefined }),
  };
  let frames = 0;
  const show = (frame, seconds = 0) => {
    for (let shown = 0; shown <= seconds * rateHz; shown++) head.see(frame, (1000 * frames++) / rateHz, sink);
    return told;
  };
  const hold = (pose, seconds) => show(film({ ...CENTRED_POSE, ...pose }, camera), seconds).pose;
  return { head, show, hold };
}

function expectPose(actual, expected, metres = 1e-4, degrees = 0.02) {
  const whole = { ...CENTRED_POSE, ...expected };
  expect(distance(actual.position, whole.position)).toBeLessThan(metres);
  expect(turnBetweenDeg(actual, whole)).toBeLessThan(degrees);
}

const between = (min, max) => fc.double({ min, max, noNaN: true });
const within = (limit) => between(-limit, limit);
const heads = fc.record({
  position: fc.tuple(within(0.15), within(0.2), within(0.15)),
  yaw: within(45),
  pitch: within(30),
  roll: within(30),
});
const cameras = fc.record({
  position: fc.tuple(between(0.55, 2.5), within(0.2), within(0.2)),
  yaw: within(20),
  pitch: within(20),
  diagonalDeg: between(55, 95),
});
const AHEAD = { position: [0.65, 0, 0], yaw: 0, pitch: 0, diagonalDeg: 75 };
const BESIDE = { position: [0.63, 0.17, 0], yaw: 15, pitch: 0, diagonalDeg: 75 };
const check = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 40, endOnFailure: true });

describe("a head seen by a camera", () => {
  it("is recovered from the first frame, wherever the camera is said to stand", () => {
    check(heads, cameras, (head, camera) => expectPose(setUp(camera, camera).hold(head), head));
  });

  it("is recovered from a camera that faces the seat, given its position and lens", () => {
    const camera = { position: [0.5, 0.5, Math.SQRT1_2], yaw: 45, pitch: -45, diagonalDeg: 70 };
    const { hold } = setUp(camera, { position: camera.position, diagonalDeg: 70 });
    expectPose(hold({ position: [0.1, 0.1, 0], yaw: 20 }), { position: [0.1, 0.1, 0], yaw: 20 });
  });

  it("is recovered from a camera in an unknown place, given one sight of the seat", () => {
    check(heads, cameras, (head, camera) => {
      const { hold } = setUp(camera, { diagonalDeg: camera.diagonalDeg });
      hold({}, 0.5);
      expectPose(hold(head), head);
    });
  });

  it("is recovered through any lens after one measured distance", () => {
    check(heads, heads, cameras, (measured, head, camera) => {
      const placement = { ...camera, diagonalDeg: undefined };
      const first = setUp(camera, placement);
      first.hold(measured);
      const scale = first.head.scaleFor(distance(measured.position, camera.position));
      expectPose(setUp(camera, { ...placement, scale }).hold(head), head);
    });
  });

  it("reads a stored scale as a multiple of the depth through a lens that sees 63° from top to bottom", () => {
    const { head, hold } = setUp({ ...AHEAD, diagonalDeg: 78 });
    hold({});
    // This lens sees 43.3° from top to bottom.
    expect(head.scaleFor(0.65)).toBeCloseTo(
      (FACE_SIZE * Math.tan(radians(63 / 2))) / Math.tan(radians(43.3 / 2)),
      2,
    );
  });

  it.each([55, 65, 90])("estimates a lens of %i° at a desk better than a fixed guess", (diagonalDeg) => {
    const { head, hold } = setUp({ ...AHEAD, diagonalDeg });
    hold({}, 0.5);
    expect(Math.abs(head.sight.diagonalDeg - diagonalDeg)).toBeLessThan(0.7 * Math.abs(75 - diagonalDeg));
    expect(hold({ position: [0, 0.15, 0] }).position[1]).toBeCloseTo(0.15, 2);
  });

  it("keeps the room's axes when re-centred with a tilted head", () => {
    const { head, hold } = setUp(AHEAD, AHEAD);
    hold({ pitch: -20 });
    head.recentre();
    expectPose(hold({ pitch: -20, position: [0.1, 0, 0] }), { position: [0.1, 0, 0] });
  });

  it.each([3, 30])("finds the seat only once the head is still, at %i frames a second", (rateHz) => {
    const { hold } = setUp(AHEAD, { diagonalDeg: 75 }, rateHz);
    for (let frame = 0; frame <= rateHz; frame++)
      expect(hold({ position: [0, (0.2 * frame) / rateHz, 0] })).toBeUndefined();
    expectPose(hold({ position: [0, 0.2, 0] }, 1), {}, 0.005, 0.5);
  });
});

describe("forward", () => {
  const LENS = { diagonalDeg: 75 };

  it.each([8, -15, 30])("is put right soon after a first glance of %i°", (yaw) => {
    const { hold } = setUp(AHEAD, LENS);
    hold({ yaw, pitch: -10 }, 2);
    expect(hold({}, 0.3).yaw).toBeCloseTo(0);
    expectPose(hold({}, 2), {});
    expectPose(hold({ position: [0.1, 0, 0] }), { position: [0.1, 0, 0] });
  });

  it("is put right after a first glance with the camera beside the screen", () => {
    const { hold } = setUp(BESIDE, LENS);
    hold({ yaw: -20 }, 1);
    expectPose(hold({}, 12), {});
  });

  it("is put right after a first glance that ends in a look down", () => {
    const { hold } = setUp(AHEAD, LENS);
    hold({ yaw: 15 }, 0.5);
    hold({ pitch: -25 }, 0.5);
    expectPose(hold({}, 1), {});
  });

  it("stays through a long look aside", () => {
    const { hold } = setUp(AHEAD, LENS, 5);
    hold({}, 5);
    expectPose(hold({ yaw: 30 }, 70), { yaw: 30 });
  });

  it("stays when the head sweeps past a camera beside the screen", () => {
    const { hold } = setUp(BESIDE, LENS);
    hold({}, 0.5);
    for (let yaw = 0; yaw <= 40; yaw += 3) expectPose(hold({ yaw }), { yaw });
  });

  it("stays through a look at a camera beside the screen, and comes back after an early one", () => {
    const { hold } = setUp(BESIDE, LENS);
    hold({}, 0.5);
    hold({ yaw: 15 }, 0.5);
    expectPose(hold({}, 8), {});
    expectPose(hold({ yaw: 15 }, 3), { yaw: 15 });
  });

  it("stays where re-centring put it", () => {
    const { head, hold } = setUp(AHEAD, LENS);
    hold({ yaw: 20 });
    head.recentre();
    expectPose(hold({}, 15), { yaw: -20 });
  });
});

describe("what the tracker is told", () => {
  it("is the time of capture, nothing for a blink, and then that the face is lost", () => {
    const { show, hold } = setUp(AHEAD, AHEAD, 10);
    expect(show(EMPTY)).toMatchObject({ state: "waiting" });
    hold({});
    expect(show(EMPTY, 0.1)).toMatchObject({ state: "tracking", timeMs: 100 });
    expect(show(EMPTY).message).toMatch(/Lost.*light.*back to the seat/);
    expectPose(hold({ yaw: 10 }), { yaw: 10 });
  });

  it.each([Number.NaN, 0])("is that there is no face, when every landmark is %d", (value) => {
    const frame = film(CENTRED_POSE, AHEAD);
    frame.face.landmarks.fill(value);
    const { head, show } = setUp(AHEAD, AHEAD);
    expect(show(frame)).toMatchObject({ state: "waiting" });
    expect(head.sight).toMatchObject({ points: [] });
  });

  it("includes a hint of poor light, or of a face at the edge", () => {
    const { head, show, hold } = setUp(AHEAD, AHEAD);
    hold({});
    expect(head.sight.hint).toBeUndefined();
    expect(head.sight.points[0][0]).toBeCloseTo(0.5);
    hold({ position: [0, 0.26, 0] });
    expect(head.sight.hint).toBe("edge");
    show({ ...EMPTY, brightness: 0.05 });
    expect(head.sight.hint).toBe("dark");
  });
});

it.each([65, 0, -0.6, Number.NaN])("refuses a measured distance of %s m", (metres) => {
  const { head, hold } = setUp(AHEAD);
  hold({});
  expect(() => head.scaleFor(metres)).toThrow(/about 0.65 m/);
});

it.each([
  { position: [60, 0, 0] },
  { position: [0, 0, 0] },
  { position: [1, 0] },
  { yaw: Number.NaN },
  { scale: 0 },
  { diagonalDeg: 1.3 },
  { diagonalDeg: "78" },
])("refuses the placement %o", (placement) =>
  expect(() => new CameraHead(placement)).toThrow(/The camera's/),
);

it("takes the seat from the new person when re-centring chose another face", () => {
  const camera = { position: [0.65, 0, 0], yaw: 0, pitch: 0, diagonalDeg: 75 };
  const { head, show, hold } = setUp(camera, {});
  hold({ position: [-1, 0.5, 0.2] }, 1);
  head.recentre();
  expect(show({ ...film(CENTRED_POSE, camera), isChosenAnew: true }).state).toBe("waiting");
  expectPose(hold({}, 1), {});
  expectPose(hold({ position: [0, 0.1, 0] }, 0), { position: [0, 0.1, 0] }, 0.005, 1);
});
