import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { seededRandom } from "../../../test-support/random.ts";
import { hex, openTrackPacket, oscBundle, oscPacket } from "../../../test-support/tracker-messages.ts";
import { CENTRED_POSE, completePose, isFinitePose } from "../../geometry/pose.ts";
import { PacketReceiver } from "./packet-receiver.ts";
import { parseDatagram } from "./parse-datagram.ts";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const close = (value) => expect.closeTo(value, 1);
const ANGLES = { yaw: close(30), pitch: close(10), roll: close(-5) };
const Q = [0.9623, -0.0194, -0.0954, 0.2539];
const at = (...metres) => ({ position: metres.map((value) => expect.closeTo(value, 6)) });
const bytes = (text) => Uint8Array.from(hex(text));
const singles = (prefix, values) =>
  Object.entries(values).map(([name, value]) => oscPacket(prefix + name, value));

function posesOf(datagrams, { gapMs = 0, portOf = () => 1, ...options } = {}) {
  const poses = [];
  const receiver = new PacketReceiver((pose) => poses.push(pose), options);
  for (const [index, packet] of datagrams.map(parseDatagram).entries()) {
    if (packet) receiver.receive({ packet, port: portOf(index), timeMs: index * gapMs });
  }
  vi.runAllTimers();
  return poses;
}

test.each([
  [
    "OpenTrack",
    [
      bytes(
        "0 0 0 0 0 0 14 40  0 0 0 0 0 0 0 C0  0 0 0 0 0 0 24 40  0 0 0 0 0 0 3E C0  0 0 0 0 0 0 24 40  0 0 0 0 0 0 14 40",
      ),
    ],
    { ...at(-0.1, 0.05, -0.02), ...ANGLES },
  ],
  [
    "OpenTrack that starts with a slash",
    [openTrackPacket(5, -2, 10, -30, 10, 5).fill(0x2f, 0, 1)],
    { ...at(-0.1, 0.05, -0.02), ...ANGLES },
  ],
  [
    "SceneRotator quaternions",
    [oscPacket("/SceneRotator/quaternions", 0.9623, 0.0194, 0.0954, -0.2539)],
    ANGLES,
  ],
  ["SceneRotator angles", [oscPacket("/scenerotator/YPR", -29.63, 11.15, -0.64)], ANGLES],
  [
    "SceneRotator, value by value",
    singles("/SceneRotator/", { qw: -0.9623, qx: -0.0194, qy: -0.0954, qz: 0.2539 }),
    ANGLES,
  ],
  ["SPARTA", [bytes("2F 79 70 72 0 0 0 0  2C 66 66 66 0 0 0 0  41 F0 0 0  C1 20 0 0  C0 A0 0 0")], ANGLES],
  [
    "SPARTA in integers",
    [bytes("2F 79 70 72 0 0 0 0  2C 69 69 69 0 0 0 0  0 0 0 1E  FF FF FF F6  FF FF FF FB")],
    ANGLES,
  ],
  ["SPARTA, value by value", singles("/", { yaw: 30, pitch: -10, roll: -5 }), ANGLES],
  ["SPARTA /quaternion", [oscPacket("/quaternion", ...Q)], ANGLES],
  ["SPARTA /xyzypr", [oscPacket("/xyzypr", 1, 2, 3, 30, -10, -5)], { ...at(1, 2, 3), ...ANGLES }],
  ["SPARTA /xyzquat", [oscPacket("/xyzquat", 1, 2, 3, ...Q)], { ...at(1, 2, 3), ...ANGLES }],
  [
    "ADM-OSC angles",
    [
      bytes(
        "2F 61 64 6D 2F 6C 69 73 2F 79 70 72 0 0 0 0  2C 66 66 66 0 0 0 0  41 F0 0 0  41 20 0 0  C0 A0 0 0",
      ),
    ],
    ANGLES,
  ],
  ["ADM-OSC position", [oscPacket("/adm/lis/xyz", 0, 0.5, -0.2)], at(0.5, 0, -0.2)],
  ["the nvsonic bridge", [oscPacket("/bridge/quat", 0.9623, 0.0954, -0.0194, 0.2539)], ANGLES],
  ["a bundle as long as OpenTrack's packet", [oscBundle(oscPacket("/ypr", 30, -10, -5))], ANGLES],
  [
    "nested bundles",
    [oscBundle(oscPacket("/gain", 1), oscBundle(oscPacket("/xyz", 1, 2, 3)), oscPacket("/quat", ...Q))],
    { ...at(1, 2, 3), ...ANGLES },
  ],
])("%s makes one pose", (_, datagrams, pose) => expect(posesOf(datagrams)).toEqual([pose]));

test("the options for SceneRotator and ADM-OSC", () => {
  const direct = [oscPacket("/SceneRotator/quaternions", ...Q), oscPacket("/SceneRotator/ypr", 30, -10, -5)];
  expect(posesOf(direct, { senderInverts: false })).toEqual([ANGLES, ANGLES]);
  expect(posesOf([oscPacket("/adm/lis/xyz", 0.25, 9, 0)], { admScaleMetres: 2 })).toEqual([at(2, -0.5, 0)]);
});

// The inverse of the usual pose, as angles with the nose up, and as a quaternion.
const UNDOING = { yaw: close(-29.63), pitch: close(-11.15), roll: close(-0.64) };
const INVERSE_Q = [0.9623, 0.0194, 0.0954, -0.2539];

test.each([
  ...["/quaternion", "/quat", "/SceneRotator/quaternions"].map((address) => [address, Q]),
  ...["/ypr", "/SceneRotator/ypr"].map((address) => [address, [30, -10, -5]]),
  ["/adm/lis/ypr", [30, 10, -5]],
  ["/bridge/quat", [0.9623, 0.0954, -0.0194, 0.2539]],
])("one switch says whose turn %s gives", (address, values) => {
  const sent = [oscPacket(address, ...values)];
  const [head, scene] = ["head", "scene"].map((oscTurn) => posesOf(sent, { oscTurn })[0]);
  expect([head, scene]).toEqual([ANGLES, UNDOING]);
  expect(posesOf(sent, { senderInverts: true })).toEqual([address.includes("Scene") ? scene : head]);
});

test("the switch leaves positions and OpenTrack alone", () => {
  const sent = [oscPacket("/xyzquat", 1, 2, 3, ...INVERSE_Q), openTrackPacket(0, 0, 0, -30, 10, 5)];
  expect(posesOf(sent, { oscTurn: "scene" })).toEqual([
    { ...at(1, 2, 3), ...ANGLES },
    { ...at(0, 0, 0), ...ANGLES },
  ]);
});

test("of nvsonic's presets for SPARTA, AmbiBIN needs no switch, and the inversed Rotator needs it", () => {
  expect(posesOf([oscPacket("/ypr", 30, -10, -5)])).toEqual([ANGLES]);
  expect(posesOf([oscPacket("/quaternion", ...INVERSE_Q)], { oscTurn: "scene" })).toEqual([ANGLES]);
});

test("queries, other addresses and impossible values are not poses", () => {
  const datagrams = [
    oscPacket("/adm/lis/ypr"),
    oscPacket("/ypr", 1, 2),
    oscPacket("/ypr", Number.NaN, 0, 0),
    oscPacket("/xyz", 1e9, 0, 0),
    oscPacket("/quat", 0, 0, 0, 0),
    oscPacket("/mixer/channel/1/fader/level", 1, 2),
    oscBundle(...Array(200).fill(oscPacket("/ypr", 1, 2, 3))),
    openTrackPacket(0, 0, 0, Number.NaN, 0, 0),
    openTrackPacket(1e300, 0, 0, 1, 0, 0),
    openTrackPacket(1, 2, 3, 4, 5),
    new Uint8Array(),
  ];
  expect(posesOf(datagrams)).toEqual([]);
});

test("OpenTrack's repeats are thinned, and its stop packet is no jump to the centre", () => {
  const yawsOf = (yaws) =>
    posesOf(
      yaws.map((yaw) => openTrackPacket(0, 0, 0, -yaw, 0, 0)),
      { gapMs: 4 },
    ).map(({ yaw }) => yaw);
  expect(yawsOf([1, 2, 3].flatMap((yaw) => Array(8).fill(yaw)))).toEqual([1, 2, 3]);
  expect(yawsOf(Array(250).fill(7))).toHaveLength(30);
  expect(yawsOf([20, 0])).toEqual([20]);
  expect(yawsOf([20, 0, 0])).toEqual([20, 0]);
});

test("a second sender adds position, but takes the angles only once the first is silent", () => {
  const datagrams = [
    oscPacket("/ypr", 1, 0, 0),
    ...Array(2).fill(oscPacket("/xyzypr", 1, 2, 3, 30, -10, -5)),
  ];
  const poses = posesOf(datagrams, { gapMs: 400, portOf: (index) => Math.min(index, 1) });
  expect(poses.slice(1)).toEqual([at(1, 2, 3), { ...at(1, 2, 3), ...ANGLES }]);
});

test("random bytes of OpenTrack's length are almost never taken for a pose", () => {
  const random = seededRandom(3);
  const noise = Array.from({ length: 5000 }, () => Uint8Array.from({ length: 48 }, () => 256 * random()));
  expect(noise.filter(parseDatagram).length).toBeLessThanOrEqual(5);
});

test("damaged packets give finite poses or none", () => {
  const whole = fc.constantFrom(
    oscPacket("/xyzquat", 1, 2, 3, ...Q),
    oscBundle(oscBundle(oscPacket("/qw", 1)), oscPacket("/SceneRotator/ypr", 1, 2, 3)),
    openTrackPacket(1, 2, 3, 4, 5, 6),
  );
  const damaged = fc
    .tuple(whole, fc.array(fc.tuple(fc.nat(99), fc.nat(255)), { maxLength: 3 }), fc.nat(300))
    .map(([packet, changes, length]) => {
      const copy = packet.slice(0, length);
      for (const [index, byte] of changes) copy[index] = byte;
      return copy;
    });
  const check = (datagrams) =>
    posesOf(datagrams).every((pose) => isFinitePose(completePose(pose, CENTRED_POSE)));
  fc.assert(fc.property(fc.array(damaged), check), { seed: 4, numRuns: 500 });
});
