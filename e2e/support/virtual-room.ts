import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import FFT from "fft.js";
import { readWav } from "../../src/io/wav.ts";
import { seededNoise } from "../../test-support/random.ts";
import { sharedPath } from "../../test-support/shared-data.ts";
import type { PulseServer } from "./pulse.ts";
import { type Channels, toDb } from "./signal.ts";

export const ROOM_RATE = 48_000;
/** Out through the speakers and back through the microphones. */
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

export interface Microphones {
  /** Plugs in an input that carries these sides. Resolves to a function that unplugs it. */
  add(name: string, sides: ("left" | "right")[]): Promise<() => Promise<string>>;
  stop(): void;
}

/** Inputs on the sound server, for the browser to list, open and lose. They hear a different noise on each side. */
export async function startMicrophones(pulse: PulseServer): Promise<Microphones> {
  await pulse.addSink("ears");
  const format = ["--raw", "--format=float32le", `--rate=${ROOM_RATE}`, "--channels=2"];
  const player = spawn("pacat", ["-d", "ears", ...format], { env: pulse.env });
  const noise = Buffer.from(seededNoise(2 * ROOM_RATE, 1, 0.05).buffer);
  const feed = (error?: Error | null) => error || player.stdin.write(noise, feed);
  // The pipe breaks when the player is stopped.
  player.stdin.on("error", () => undefined);
  feed();
  return {
    // Chromium does not offer a sink's monitor as a microphone, so it is wrapped in a source.
    async add(name, sides) {
      const index = await pulse.pactl(
        ...["load-module", "module-remap-source", "master=ears.monitor", "remix=no", `source_name=${name}`],
        `source_properties=device.description=${name}`,
        `channels=${sides.length}`,
        `master_channel_map=${sides.map((side) => `front-${side}`).join(",")}`,
        `channel_map=${sides.length === 1 ? "mono" : "front-left,front-right"}`,
      );
      return () => pulse.pactl("unload-module", index);
    },
    stop: () => void player.kill(),
  };
}

/**
 * From now on, any microphones that the page opens hear what it plays through `responses`, late and with noise.
 * The room is made of the browser's own nodes in the page's graph, where no block can be lost on the way.
 */
export async function enterVirtualRoom(page: Page, responses: Channels[]): Promise<void> {
  const noise = [1, 2].map((seed) => seededNoise(4 * ROOM_RATE, seed, NOISE_PEAK));
  await page.evaluate(
    ({ paths, noise, delayTime }) => {
      const { connect } = AudioNode.prototype;
      const rooms = new WeakMap();
      /** Whatever the microphones feed is left out of the room, or the graph would have a cycle. */
      const listeners = new WeakSet();
      const bufferOf = (context, channels) => {
        const buffer = context.createBuffer(channels.length, channels[0].length, context.sampleRate);
        for (const [at, samples] of channels.entries()) buffer.copyToChannel(Float32Array.from(samples), at);
        return buffer;
      };
      const roomOf = (context) => {
        if (rooms.has(context)) return rooms.get(context);
        const air = new DelayNode(context, { delayTime, channelCount: 2, channelCountMode: "explicit" });
        const speakers = air.connect(new ChannelSplitterNode(context, { numberOfOutputs: 2 }));
        const ears = new GainNode(context);
        for (const [speaker, response] of paths.entries()) {
          const path = new ConvolverNode(context, { disableNormalization: true });
          path.buffer = bufferOf(context, response);
          speakers.connect(path, speaker).connect(ears);
        }
        const hiss = new AudioBufferSourceNode(context, { buffer: bufferOf(context, noise), loop: true });
        hiss.connect(ears);
        hiss.start();
        rooms.set(context, { air, ears });
        return rooms.get(context);
      };
      AudioContext.prototype.createMediaStreamSource = function () {
        return roomOf(this).ears;
      };
      AudioNode.prototype.connect = function (target, ...rest) {
        if (this === rooms.get(this.context)?.ears) listeners.add(target);
        if (target instanceof AudioDestinationNode && !listeners.has(this))
          connect.call(this, roomOf(this.context).air);
        return connect.call(this, target, ...rest);
      };
    },
    { paths: responses, noise, delayTime: DELAY_SECONDS },
  );
}
