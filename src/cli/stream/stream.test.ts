import { createSocket } from "node:dgram";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { afterAll, afterEach, describe, expect, it, vi } from "vitest";
import { seededNoise } from "../../../test-support/random.ts";
import { openTrackPacket, oscPacket } from "../../../test-support/tracker-messages.ts";
import { Designer } from "../../design/designer.ts";
import { CENTRED_POSE } from "../../geometry/pose.ts";
import { encodeWavFrames } from "../../io/wav/wav-encode.ts";
import { readWav, writeWav } from "../../io/wav.ts";
import { openRig } from "../../node/files/open-rig.ts";
import { render } from "../render/render.ts";
import { createRigProcessor } from "../render/rig-processor.ts";
import { RawInput } from "./stream-input.ts";
import { pump, STREAM_BLOCK_FRAMES } from "./stream-pump.ts";
import { LiveHeads } from "./stream-trackers.ts";

const RATE = 48_000;
const folder = mkdtempSync(join(tmpdir(), "earfield-stream-"));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

function save(name, contents) {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}
const raw = (channels) =>
  Buffer.from(
    encodeWavFrames(channels, channels[0].length, new Uint8Array(4 * channels.length * channels[0].length)),
  );
const floats = (bytes) => new Float32Array(new Uint8Array(bytes).buffer);
const never = new AbortController().signal;
const passThrough = (outputs) => ({
  outputs,
  tailFrames: 0,
  process: (inputs, blocks) => blocks.map((block) => block.set(inputs[0])),
});

async function* inPieces(bytes, sizes = [bytes.length]) {
  for (let start = 0, piece = 0; start < bytes.length; piece++) {
    const end = start + sizes[piece % sizes.length];
    yield bytes.subarray(start, end);
    start = end;
  }
}

async function writesOf(source, channels, processor, stop = never) {
  const writes = [];
  const output = new Writable({
    write(bytes, _, done) {
      writes.push(Buffer.from(bytes));
      done();
    },
  });
  await pump(new RawInput(source, channels, RATE), processor, output, stop);
  return writes;
}
const pumped = async (...args) => Buffer.concat(await writesOf(...args));

describe("stream equals render, bit for bit, whatever sizes arrive", () => {
  const poses = [save("poses.csv", "time,y,yaw\n0,0,0\n0.05,0.03,10\n0.1,0.05,20\n")];
  const ring = save(
    "ring.json",
    '{ "speakers": [{ "ring": { "count": 5, "radius": 1.5 }, "position": [0, 0, 0] }] }',
  );
  it.each([
    ["stereo, loud enough to be limited", "desktop", 2, 8, {}],
    ["mono into a ring", ring, 1, 0.1, {}],
    ["a moving head", "desktop", 2, 0.1, { poses, poseLatency: 20 }],
  ])("%s", async (_, rig, channels, level, options) => {
    const sound = Array.from({ length: channels }, (_, seed) => seededNoise(6001, seed + 1, level));
    const output = join(folder, "out.wav");
    vi.spyOn(process.stderr, "write").mockReturnValue(true);
    await render(rig, save("in.wav", writeWav({ sampleRate: RATE, channels: sound })), output, options);
    const expected = raw((await readWav(readFileSync(output), output)).channels);
    const designer = new Designer((await openRig(rig)).loaded);
    const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 9000 })), {
      minLength: 1,
    });
    await fc.assert(
      fc.asyncProperty(sizes, async (pieces) => {
        const processor = await createRigProcessor(designer, { name: "in", channels }, options);
        expect((await pumped(inPieces(raw(sound), pieces), channels, processor)).equals(expected)).toBe(true);
      }),
      { seed: 5, numRuns: 6, examples: [[[1]]] },
    );
  });
});

describe("the pipe", () => {
  it("never splits a frame between writes, nor writes more than a pipe takes whole", async () => {
    const writes = await writesOf(inPieces(Buffer.alloc(4000)), 1, passThrough(90));
    expect(writes.filter(({ length }) => length % 360 !== 0 || length > 4096)).toEqual([]);
    expect(Buffer.concat(writes)).toHaveLength(1000 * 360);
  });

  it("takes no more input while the output is not taken", async () => {
    let blocksTaken = 0;
    async function* endless() {
      for (;;) {
        blocksTaken++;
        yield Buffer.alloc(4 * STREAM_BLOCK_FRAMES);
      }
    }
    void pump(new RawInput(endless(), 1, RATE), passThrough(2), new Writable({ write() {} }), never);
    await sleep(30);
    expect(blocksTaken).toBe(1);
  });

  it.each(["goes on", "stalls"])("fades out when stopped, if the input %s", async (then) => {
    const stopping = new AbortController();
    async function* source() {
      yield Buffer.alloc(4096);
      stopping.abort();
      while (then === "goes on") yield Buffer.alloc(400);
      await sleep(60_000, undefined, { ref: false });
    }
    const steady = { outputs: 1, tailFrames: 2000, process: (_, [block]) => block.fill(1) };
    const samples = floats(await pumped(source(), 1, steady, stopping.signal));
    expect([samples[1023], samples.at(-1)]).toEqual([1, 0]);
    expect(Math.max(...samples.subarray(1).map((sample, at) => samples[at] - sample))).toBeLessThan(0.002);
  });

  it("gives nothing for no input, and warns of NaN and of a broken last frame", async () => {
    const printed = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    expect(await pumped(inPieces(Buffer.alloc(0)), 1, { ...passThrough(1), tailFrames: 9 })).toHaveLength(0);
    const bytes = Buffer.concat([raw([Float32Array.of(0.5, Number.NaN, 1 / 0)]), Buffer.alloc(3)]);
    expect([...floats(await pumped(inPieces(bytes), 1, passThrough(1)))]).toEqual([0.5, 0, 0]);
    expect(printed.mock.calls.flat()).toEqual([
      expect.stringMatching(/NaN/),
      expect.stringMatching(/3 bytes/),
    ]);
  });

  it("refuses a WAV file and 16-bit samples, saying how to convert them", async () => {
    vi.spyOn(process.stderr, "write").mockReturnValue(true);
    const noise = seededNoise(4000, 1, 0.3);
    const wav = Buffer.from(writeWav({ sampleRate: RATE, channels: [noise] }));
    await expect(pumped(inPieces(wav, [5]), 1, passThrough(1))).rejects.toThrow(/is WAV.*sox FILE/);
    const integers = Buffer.from(Int16Array.from(noise, (sample) => sample * 32_767).buffer);
    await expect(pumped(inPieces(integers), 2, passThrough(1))).rejects.toThrow(/not little-endian float32/);
  });
});

describe("live heads", () => {
  const seats = [CENTRED_POSE, { ...CENTRED_POSE, position: [0, 1, 0] }];
  async function listen(options) {
    const printed = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    const heads = await LiveHeads.listen(seats, { outputLatency: 0, ...options });
    heads.announce();
    const ports = [...String(printed.mock.calls).matchAll(/UDP (\d+)/g)].map(([, port]) => Number(port));
    const socket = createSocket("udp4");
    return {
      heads,
      send: (head, packet) => socket.send(packet, ports[head], "127.0.0.1"),
      close: () => [heads.close(), socket.close()],
    };
  }

  it("gives each listener a port, and moves each from their own seat", async () => {
    const { heads, send, close } = await listen({ udp: [0, 0] });
    const latest = [...seats];
    heads.onSample = (listener, { pose }) => {
      latest[listener] = pose;
    };
    await vi
      .waitFor(
        () => {
          send(0, oscPacket("/ypr", 30, 0, 0));
          send(1, openTrackPacket(10, 0, 0, 0, 0, 0));
          const [first, second] = latest;
          expect(Math.abs(first.yaw)).toBeCloseTo(30, 1);
          expect([first.position[1], second.position[1], second.yaw]).toEqual(
            [0, 1.1, 0].map((value) => expect.closeTo(value, 3)),
          );
        },
        { interval: 10, timeout: 10_000 },
      )
      .finally(close);
  });

  it.each([
    ["scene", oscPacket("/quaternion", Math.cos(Math.PI / 12), 0, 0, -Math.sin(Math.PI / 12))],
    ["head", oscPacket("/SceneRotator/ypr", 30, 0, 0)],
  ])("follows a sender of the %s's turn, and notes an unknown address once", async (oscTurn, packet) => {
    const { heads, send, close } = await listen({ udp: [0], oscTurn });
    const yaws = [];
    heads.onSample = (_, { pose }) => yaws.push(pose.yaw);
    for (const sent of [oscPacket("/pods", 1), oscPacket("/pods", 2), packet]) send(0, sent);
    await vi
      .waitFor(() => expect(yaws).toEqual([expect.closeTo(30, 3)]), { interval: 10, timeout: 10_000 })
      .finally(close);
    expect(
      String(vi.mocked(process.stderr.write).mock.calls).match(/unknown address "\/pods"/g),
    ).toHaveLength(1);
  });

  it("refuses ports that no listener could use", async () => {
    await expect(listen({ udp: [0, 0, 0] })).rejects.toThrow(/3 ports for 2 listeners/);
    await expect(listen({ udp: [0], poses: ["a", "b"] })).rejects.toThrow(/Every listener has a pose file/);
  });
});
