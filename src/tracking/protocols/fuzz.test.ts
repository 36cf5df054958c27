import { expect, it } from "vitest";
import { fuzz } from "../../../test-support/fuzz.ts";
import {
  hex,
  MRHEAD_ANGLES,
  MRHEAD_QUATERNION,
  openTrackPacket,
  oscBundle,
  oscPacket,
  SUPPERWARE_QUATERNION,
} from "../../../test-support/tracker-messages.ts";
import { CENTRED_POSE, completePose, isFinitePose } from "../../geometry/pose.ts";
import { MidiLearner } from "./midi-learner.ts";
import { bindControl, MappingDecoder } from "./midi-mapping.ts";
import { MrHeadTrackerDecoder } from "./mrheadtracker.ts";
import { OpenTrackDecoder } from "./opentrack.ts";
import { OscDecoder } from "./osc.ts";
import { explainDatagram, parseDatagram } from "./parse-datagram.ts";
import { decodeSupperware } from "./supperware.ts";

/** The decoders keep their state from one input to the next, as they do in use. None may throw at all. */
async function givesFinitePoses(target, decode) {
  let count = 0;
  const check = (bytes) => {
    let poses = [];
    expect(() => {
      poses = decode(bytes).filter(Boolean);
    }).not.toThrow();
    count += poses.length;
    expect(poses.every((pose) => isFinitePose(completePose(pose, CENTRED_POSE)))).toBe(true);
  };
  await fuzz({ ...target, check });
  expect(count).toBeGreaterThan(10);
}

it("OSC and OpenTrack give finite poses or none", () => {
  const [osc, openTrack] = [new OscDecoder(), new OpenTrackDecoder()];
  const samples = [
    oscPacket("/xyzquat", 1, 2, 3, 1, 0, 0, 0),
    oscBundle(oscBundle(oscPacket("/qw", 1)), oscPacket("/SceneRotator/ypr", 1, 2, 3)),
    oscBundle(oscPacket("/adm/lis/xyz", 0, 1, 0), oscPacket("/bridge/quat", 0.5, 0.5, 0.5, 0.5)),
    Buffer.from("/ypr\0\0\0\0,b[s]d\0\0\0\0\0\x04blobtext\0\0\0\0float64!"),
    openTrackPacket(1, 2, 3, 4, 5, 6),
  ];
  const nest = (inner) =>
    Buffer.concat([samples[1].subarray(0, 16), Uint8Array.of(0, 0, inner.length >> 8, inner.length), inner]);
  const words = ["#bundle\0", "ypr", "ddd", "iii", "hhh", "TNI", "bbb"];
  return givesFinitePoses({ samples, words, nest }, (bytes) => {
    const packet = parseDatagram(bytes);
    expect(explainDatagram(bytes) ?? "").toMatch(/^.{0,200}$/s);
    return [
      packet?.protocol === "osc"
        ? osc.decode(packet.messages)?.pose
        : packet && openTrack.decode(packet.values, 0),
    ];
  });
});

it("Supperware frames give finite poses or none", () => {
  const angles = hex("F0 00 21 42 40 00 08 30 02 65 7E 4D F7");
  const matrix = hex("F0 00 21 42 40 02 10 00 00 00 00 00 00 00 10 00 00 00 00 00 00 00 10 00 F7");
  const samples = [angles, SUPPERWARE_QUATERNION, matrix].map((frame) => Uint8Array.from(frame));
  return givesFinitePoses({ samples }, (bytes) => [decodeSupperware([...bytes])]);
});

it("MIDI controllers give finite poses or none, and whatever is learnt can be bound", () => {
  const mapped = new MappingDecoder({ version: 1, axes: {} });
  const decoders = [
    mapped,
    ...[undefined, "angles", "quaternion"].map((mode) => new MrHeadTrackerDecoder(mode)),
  ];
  const samples = [
    MRHEAD_ANGLES.flat(),
    MRHEAD_QUATERNION.flat(),
    hex("E0 00 40 E0 00 60 B1 07 00 B1 07 7F"),
  ];
  return givesFinitePoses({ samples: samples.map((bytes) => Uint8Array.from(bytes)) }, (bytes) => {
    const learner = new MidiLearner();
    const poses = [];
    let learnt = null;
    for (let at = 0; at < Math.min(bytes.length, 90); at += 3) {
      const message = [...bytes.subarray(at, at + 3)];
      learnt ??= learner.observe(message, at);
      poses.push(...decoders.map((decoder) => decoder.decode(message)?.pose));
    }
    if (learnt) mapped.mapping = bindControl(mapped.mapping, bytes.length % 2 ? "y" : "yaw", learnt);
    return poses;
  });
});
