import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import FFT from "fft.js";
import { createConvolver } from "../../src/index.ts";
import { readWav } from "../../src/io/wav.ts";
import { seededRandom } from "../../test-support/random.ts";
import { sharedPath } from "../../test-support/shared-data.ts";
import type { PulseServer } from "./pulse.ts";
import { type Channels, toDb } from "./signal.ts";

export const ROOM_RATE = 48_000;
const BLOCK_FRAMES = 1024;
/** Also the slack that lets the room fall behind for a moment without a gap. */
const DELAY_SECONDS = 0.3;
/** Uniform, so −70 dBFS rms. */
const NOISE_PEAK = 5.5e-4;

/** [speaker][ear]: a KU100 in a BS.1116 room, with speakers at ±30° and 2 m (Pike and Romanov, BBC R&D). */
export function readRoomResponses(): Promise<Channels[]> {
  const paths = ["M+030", "M-030"].map((place) => sharedPath(`data/wav/brir/BBCRD_LR_${place}.wav`));
  return Promise.all(paths.map(async (path) => (await readWav(readFileSync(path), path)).channels));
}

/** The level in each of the 17 third octaves from 200 Hz to 8 kHz. */
export function thirdOctaveLevelsDb(response: Float32Array): number[] {
  const fft = new FFT(2 ** 16);
  const padded = new Float64Array(fft.size);
  padded.set(response);
  /** [bin][re, im] */
  const bins = new Float64Array(2 * fft.size);
  fft.realTransform(bins, padded);
  const binAt = (band: number): number => Math.round((1000 * 2 ** ((band - 7) / 3) * fft.size) / ROOM_RATE);
  return Array.from({ length: 17 }, (_, band) =>
    toDb(
      bins.subarray(2 * binAt(band - 0.5), 2 * binAt(band + 0.5)).reduce((sum, part) => sum + part ** 2, 0),
    ),
  );
}

export interface VirtualRoom {
  /** Plugs in an input that carries these of the ears' channels. Resolves to a function that unplugs it. */
  addMicrophones(name: string, ears: ("left" | "right")[]): Promise<() => Promise<string>>;
  /** Every stall lengthens the delay for good. This brings it back. */
  catchUp(): void;
  stop(): void;
}

/** Whatever plays on the server's speakers reaches a pair of ears through `responses`, late and with noise. */
export async function startVirtualRoom(pulse: PulseServer, responses: Channels[]): Promise<VirtualRoom> {
  await pulse.addSink("ears");
  // Streams on the default source follow it when it changes, and the room would then listen to itself.
  await pulse.pactl("set-default-source", "ears.monitor");
  const filters = { inputs: 2, outputs: 2, sampleRate: ROOM_RATE, taps: responses.flat() };
  const convolver = await createConvolver(filters, { blockSize: BLOCK_FRAMES });
  const format = ["--raw", "--format=float32le", `--rate=${ROOM_RATE}`, "--channels=2"];
  const { env } = pulse;
  const speakers = spawn("parec", ["-d", "speakers.monitor", "--latency-msec=20", ...format], { env });
  const openEars = (): ChildProcessWithoutNullStreams => {
    const player = spawn("pacat", ["-d", "ears", `--latency-msec=${1000 * DELAY_SECONDS}`, ...format], {
      env,
    });
    // The pipe breaks when the player is stopped.
    player.stdin.on("error", () => undefined);
    player.stdin.write(Buffer.alloc(8 * Math.round(DELAY_SECONDS * ROOM_RATE)));
    return player;
  };
  let ears: ChildProcessWithoutNullStreams | undefined;

  const random = seededRandom(1);
  const block = [new Float32Array(BLOCK_FRAMES), new Float32Array(BLOCK_FRAMES)];
  const blockBytes = 8 * BLOCK_FRAMES;
  let waiting = Buffer.alloc(0);
  let playedFrames = 0;
  speakers.stdout.on("data", (chunk: Buffer) => {
    ears ??= openEars();
    waiting = Buffer.concat([waiting, chunk]);
    for (; waiting.length >= blockBytes; waiting = waiting.subarray(blockBytes)) {
      for (let at = 0; at < 2 * BLOCK_FRAMES; at++) block[at % 2][at >> 1] = waiting.readFloatLE(4 * at);
      convolver.process(block, block);
      const heard = Float32Array.from(
        { length: 2 * BLOCK_FRAMES },
        (_, at) => block[at % 2][at >> 1] + NOISE_PEAK * (2 * random() - 1),
      );
      ears.stdin.write(Buffer.from(heard.buffer));
      playedFrames += BLOCK_FRAMES;
    }
  });
  await expect.poll(() => playedFrames, { intervals: [20] }).toBeGreaterThan(0);

  return {
    // Chromium does not offer a sink's monitor as a microphone, so it is wrapped in a source.
    async addMicrophones(name, sides) {
      const index = await pulse.pactl(
        ...["load-module", "module-remap-source", "master=ears.monitor", "remix=no", `source_name=${name}`],
        `source_properties=device.description=${name}`,
        `channels=${sides.length}`,
        `master_channel_map=${sides.map((side) => `front-${side}`).join(",")}`,
        `channel_map=${sides.length === 1 ? "mono" : "front-left,front-right"}`,
      );
      return () => pulse.pactl("unload-module", index);
    },
    catchUp() {
      ears?.kill();
      ears = undefined;
    },
    stop() {
      speakers.stdout.removeAllListeners("data");
      speakers.kill();
      ears?.kill();
    },
  };
}
