import { expect, it } from "vitest";
import { fuzz } from "../../test-support/fuzz.ts";
import { plyBytes, stlBytes } from "../../test-support/meshes.ts";
import { rewText } from "../../test-support/neighbours.ts";
import { cafFile, extensibleWav, layoutDescriptions, layoutTag } from "../../test-support/sound-files.ts";
import { openTrackLog } from "../../test-support/tracker-messages.ts";
import { CENTRED_POSE, isFinitePose } from "../geometry/pose.ts";
import { readRoom } from "../load/load-room.ts";
import { decodeText } from "../rig/decode-text.ts";
import { parseRig, parseRigText } from "../rig/parse-rig.ts";
import { bedChannels } from "../scene/beds.ts";
import { parseSceneText } from "../scene/scene-schema.ts";
import { chooseLayout } from "../scene/sound-layout.ts";
import { followTrack } from "../tracking/pose-track.ts";
import { readBorrowedLayout } from "./caf/borrowed-layout.ts";
import { readFlacLabels } from "./flac-labels.ts";
import { decodeMesh } from "./mesh.ts";
import { readPoseFile } from "./pose-file.ts";
import { readSoundHeader } from "./sound-header.ts";
import { readWavFrames } from "./wav/wav-decode.ts";
import { encodeWavHeader } from "./wav/wav-encode.ts";
import { memorySource } from "./wav/wav-header.ts";
import { readWav, writeWav } from "./wav.ts";

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const survives = async (target) => expect(await fuzz(target)).toBeGreaterThan(5);

it("WAV gives no more samples than bytes, or a message", () => {
  const sound = Buffer.alloc(48, "sound");
  const extensible = hex(
    "28000000 feff 0200 80bb0000 00650400 0600 1800 1600 1800 03000000 0100000000001000800000aa00389b71",
  );
  const bigEndian = hex("00000010 0007 0001 00001f40 00001f40 0001 0008");
  return survives({
    samples: [
      writeWav({ sampleRate: 48_000, channels: [Float32Array.of(1, 0.5), Float32Array.of(-1, 0)] }),
      join(encodeWavHeader({ channels: 2, sampleRate: 48_000, frames: 2 ** 30 }), sound),
      join("RIFF\0\0\0\0WAVEJUNK\x01\0\0\0x\0fmt ", extensible, "data\0\0\0\0", sound, "LIST\x04\0\0\0INFO"),
      join("RIFX\0\0\0\0WAVEfmt ", bigEndian, "data\0\0\0\x30", sound),
    ],
    words: ["RIFF", "RIFX", "RF64", "ds64", "fmt ", "data", "LIST\0\0\0\0"],
    async check(bytes) {
      const { sampleRate, channels } = await readWav(bytes, "a.wav");
      expect(sampleRate).toBeGreaterThan(0);
      expect(channels.length * Math.max(1, channels[0].length)).toBeLessThanOrEqual(
        Math.max(bytes.length, 2 ** 16),
      );
    },
  });
});

function expectPlayable(labelling) {
  const { layout } = chooseLayout("a", labelling);
  if (!layout) return;
  const channels = bedChannels({ layout });
  expect(channels).toHaveLength(labelling.channels);
  expect(channels.every(({ position, gain }) => Number.isFinite(Math.hypot(...position, gain)))).toBe(true);
}

it("CAF and B-format give their own bytes as samples and a place for each channel, or a message", () => {
  const sound = Array(4).fill(Float32Array.of(1, 0.5));
  const layouts = [
    layoutTag(116, 4),
    layoutTag(1, 0, 0x33),
    layoutTag(190, 4),
    layoutDescriptions(1, 5, [9, 9], 304),
  ];
  return survives({
    samples: [...layouts.map((layout) => cafFile(sound, layout)), extensibleWav(sound, "B-format")],
    words: ["desc", "chan", "data", "uuid", "lpcm", "ulaw", "alac", "IEM."],
    async check(bytes) {
      const header = await readSoundHeader(memorySource(bytes), "a.amb");
      expect(header.channels * header.frames).toBeLessThanOrEqual(bytes.length);
      const blocks = Array.from({ length: header.channels }, () => new Float32Array(header.frames));
      expect(await readWavFrames(memorySource(bytes), header, 0, blocks)).toBe(header.frames);
      expectPlayable(header);
    },
  });
});

it("the labels of AIFF, QuickTime and FLAC give a place for each channel, or none", async () => {
  const atom = (id, ...parts) => join([0, 0, 0, 8 + join(...parts).length], id, ...parts);
  const sound = atom("sowt", Buffer.alloc(28), atom("chan", "\0\0\0\0", layoutTag(123, 6)));
  const track = atom("minf", atom("smhd"), atom("stbl", atom("stsd", Buffer.alloc(8), sound)));
  const mask = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x707";
  const samples = [
    join("FORM\0\0\0\0AIFFCHAN\0\0\0\x0c", layoutTag(123, 6)),
    atom("moov", atom("trak", atom("mdia", track))),
    join("fLaC\0\0\0\x22", Buffer.alloc(34, 10), hex("84000033 00000000 01000000 27000000"), mask),
  ];
  const read = async (bytes) =>
    (await readFlacLabels(memorySource(bytes))) ??
    (await readBorrowedLayout(memorySource(bytes), 6)) ?? { channels: 2 };
  expect((await Promise.all(samples.map(read))).map(({ labels }) => labels.join(" "))).toEqual([
    "FL FC FR SL SR LFE",
    "FL FC FR SL SR LFE",
    "FL FR FC BC SL SR",
  ]);
  await survives({
    samples,
    words: ["moov", "trak", "chan", "CHAN", "lpcm"],
    check: async (bytes) => expectPlayable(await read(bytes)),
  });
});

it("PLY and STL give finite triangles, or a message", () => {
  const mesh = {
    vertices: [
      [0, 0, 0],
      [9, 0, 0],
      [0, 9, 0],
      [0, 0, 9],
    ],
    faces: [
      [0, 2, 1],
      [0, 1, 3],
      [1, 2, 3],
      [2, 0, 3],
    ],
  };
  return survives({
    samples: [
      ...["ascii", "binary_little_endian", "binary_big_endian"].map((format) => plyBytes(mesh, format)),
      ...[false, true].map((binary) => stlBytes(mesh, binary)),
    ],
    words: "element vertex face property list uint char float end_header solid ascii".split(" "),
    check(bytes) {
      const { vertices, faces } = decodeMesh(bytes);
      expect(faces.length).toBeLessThanOrEqual(bytes.length);
      expect(faces.flat().every((corner) => Number.isFinite(Math.hypot(...vertices[corner]) ** 2))).toBe(
        true,
      );
    },
  });
});

it("a pose file moves the head to finite places, or gives a message", () => {
  const plain = "time,x,y,z,yaw,pitch,roll\n-1,0,0.1,0,5,0,0\n0.05,0,,0,15,2,NaN\n2,1,0,0,179,0,-3\n";
  return survives({
    samples: [
      plain,
      'Title\r\n"Time (s)";"yaw";note\r\n0;"1,5";a\r\n;;\r\n0,5;3;"b;c"\r\n',
      "# time y\n0 1\n1 0\n",
      "timestamp (ms),y_cm,yaw [rad]\n5000,1,0.1\n5020,2,0.2\n",
      "time,yaw\n1700000000000000000,0\n1700000000020000000,9\n",
      openTrackLog([0, 0, 0, 0, 0, 0, 0], [0.004, 1, 2, 3, 4, 5, 6], [0.5, -1, 0, 0, 170, -80, 0]),
    ]
      .map((text) => Buffer.from(text))
      .concat(Buffer.from(plain, "utf16le")),
    words: ["time", "yaw", "x", "(deg)", "(ns)", "(rad)", "_mm", "timestamp", "dt", "n/a", "|"],
    check(bytes) {
      const { track } = readPoseFile(bytes, "p.csv");
      for (const latencySeconds of [undefined, 0.03]) {
        const motion = followTrack(track, CENTRED_POSE, latencySeconds);
        const poses = [0, 0.1, 0.6, 2.5].map((seconds) => motion(seconds, 0.02));
        expect(poses.every((pose) => isFinitePose(pose) && Math.hypot(...pose.position) < 1000)).toBe(true);
      }
    },
  });
});

it("REW's text and HeSuVi's file give a finite room no larger than they are, or a message", async () => {
  const rig = parseRig("stereo");
  const taps = Float32Array.of(0, 0.5, -0.25, 0.125);
  const good = Buffer.from(rewText(taps));
  const readsAs = (measured) => async (bytes) => {
    const room = await readRoom(measured, rig, async (path) => (path === "good" ? good : bytes), []);
    expect(room.responses[0][0].length).toBeLessThanOrEqual(bytes.length);
    expect(room.responses.flat().every((path) => path.every(Number.isFinite))).toBe(true);
    expect(room.delaysSamples.flat().every((delay) => delay >= 0 && delay < 1e8)).toBe(true);
  };
  await survives({
    samples: [good, Buffer.from(rewText(taps, { isNormalised: true }).replaceAll(".", ","), "utf16le")],
    words: ["//", "*", "Response length", "Start time", "Freq(Hz)", "normalised", "E-5"],
    check: readsAs(["a.txt", "good", "good", "good"]),
  });
  await survives({
    samples: [7, 14].map((count) => writeWav({ sampleRate: 48_000, channels: Array(count).fill(taps) })),
    words: ["RIFF", "fmt ", "data"],
    check: readsAs("a.wav"),
  });
});

it.each([
  [
    "rig",
    parseRigText,
    '{ "speakers": [{ "azimuth": 30, "distance": 1 }, // right\n{ "position": [1, -1, 0] }],\n"listeners": [{ "head": "sphere" }], "design": { "taps": 512 } }',
  ],
  [
    "layout from IEM",
    parseRigText,
    '{ "Decoder": { "Matrix": [[1, 0]] }, "LoudspeakerLayout": { "Loudspeakers": [\n{ "Azimuth": 30, "Elevation": 0, "Radius": 2, "IsImaginary": false, "Channel": 2, "Gain": 0.5 },\n{ "Azimuth": 0, "IsImaginary": true },\n{ "Azimuth": -30, "Channel": 1 }] } }',
  ],
  [
    "scene",
    (bytes) => parseSceneText(decodeText(bytes)),
    '{ "beds": [{ "layout": "5.1" }],\n"sources": [{ "path": [\n{ "time": 0, "azimuth": 90 },\n] }] }',
  ],
])("a %s gives finite numbers, or a message", (_, parse, text) =>
  survives({
    samples: [Buffer.from(text)],
    words: ["null", "__proto__", "constructor", "version", "headphones"],
    nest: (inner) => join('{"name":[', inner, "]}"),
    check: (bytes) => expect(JSON.stringify(parse(bytes))).not.toMatch(/[:,[]null/),
  }),
);
