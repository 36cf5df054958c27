// A shared desk as a sound card. PulseAudio's speakers and microphone are two pipes, and the desk moves a block
// through both at once. It is thus their only clock: when it is late, time stands still and no frame is lost.
import { spawn } from "node:child_process";
import { closeSync, constants, openSync, readSync, writeSync } from "node:fs";
import { join } from "node:path";
import { createConvolver } from "../../src/index.ts";
import { readDeskTakes } from "../../test-support/desks.ts";
import { seededRandom } from "../../test-support/random.ts";
import type { PulseServer } from "./pulse.ts";
import { deinterleave, interleave, Recorder } from "./recorder.ts";
import { convolve } from "./signal.ts";
import { RATE } from "./sound-files.ts";

const EARS = ["left", "right"] as const;
type Ear = (typeof EARS)[number];

const BLOCK_FRAMES = 512;
const BLOCK_MS = (1000 * BLOCK_FRAMES) / RATE;
/** The most that is made up after a stall. A longer burst would drain the browser's buffer. */
const CATCH_UP_MS = 2 * BLOCK_MS;
const MOVE_BLOCKS = Math.round(1500 / BLOCK_MS);
const MICROPHONE_BAND_HZ = [150, 7000];
/** Uniform, so −70 dBFS rms. */
const NOISE_PEAK = 5.5e-4;

export interface VirtualDesk {
  /** It arrives a moment later, as a hand does. */
  moveMicrophoneTo(ear: Ear): void;
  /** What the microphone hears from now on, as a phone in its place would record it. */
  recordMicrophone(): Recorder;
  /** What the sound server gives the speakers from now on. */
  recordSpeakers(): Recorder;
  stop(): void;
}

/** A windowed-sinc band-pass: the difference of two low-passes, under a Hann window. */
function microphoneResponse(halfLength = 512): Float32Array {
  const lowPass = (hz: number, n: number): number =>
    n === 0 ? (2 * hz) / RATE : Math.sin((2 * Math.PI * hz * n) / RATE) / (Math.PI * n);
  const [lowHz, highHz] = MICROPHONE_BAND_HZ;
  return Float32Array.from({ length: 2 * halfLength + 1 }, (_, tap) => {
    const n = tap - halfLength;
    return (lowPass(highHz, n) - lowPass(lowHz, n)) * Math.cos((Math.PI * n) / (2 * halfLength)) ** 2;
  });
}

/** Loads the pipe sink or source, makes it the default, and opens its other end. */
async function plugIn(pulse: PulseServer, kind: "sink" | "source", name: string, map: string[]) {
  const path = join(pulse.folder, name);
  await pulse.pactl(
    ...["load-module", `module-pipe-${kind}`, `file=${path}`, `${kind}_name=${name}`],
    ...["format=float32le", `rate=${RATE}`, `channels=${map.length}`, `channel_map=${map.join(",")}`],
    `${kind}_properties=device.description=${name}`,
  );
  await pulse.pactl(`set-default-${kind}`, name);
  return openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
}

/** The bytes moved, which are none if the pipe is not ready. */
function unlessBusy(transfer: () => number): number {
  try {
    return transfer();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EAGAIN") return 0;
    throw error;
  }
}

function addRecorder(recorders: Set<Recorder>, channels: number): Recorder {
  const recorder: Recorder = new Recorder(channels, RATE, () => recorders.delete(recorder));
  recorders.add(recorder);
  return recorder;
}

/** Replaces the server's "speakers" with those of the desk `name`, and adds a mono "headset" at the left ear. */
export async function startDesk(pulse: PulseServer, name: string): Promise<VirtualDesk> {
  const [atEars, band] = [await readDeskTakes(name), microphoneResponse()];
  const taps = [0, 1].flatMap((speaker) => atEars.map((paths) => convolve(paths[speaker], band)));
  const air = await createConvolver(
    { inputs: 2, outputs: 2, sampleRate: RATE, taps },
    { blockSize: BLOCK_FRAMES },
  );
  await pulse.pactl("unload-module", "module-null-sink");
  const speakers = await plugIn(pulse, "sink", "speakers", ["front-left", "front-right"]);
  const microphone = await plugIn(pulse, "source", "headset", ["mono"]);
  // A source that nobody records leaves its pipe unread, which would stop the clock.
  const drain = spawn("parec", ["-d", "headset"], { env: pulse.env, stdio: "ignore" });

  const random = seededRandom(1);
  const [ofMicrophone, ofSpeakers] = [new Set<Recorder>(), new Set<Recorder>()];
  const played = Buffer.alloc(8 * BLOCK_FRAMES);
  let playedBytes = 0;
  /** A block this small goes into a pipe whole, or not at all. */
  let unsent: Buffer | undefined;
  let ear = 0;
  let move = { to: 0, blocksLeft: 0 };

  function moveBlock(): boolean {
    if (!unsent) {
      playedBytes += unlessBusy(() => readSync(speakers, played, { offset: playedBytes }));
      if (playedBytes < played.length) return false;
      playedBytes = 0;
      if (--move.blocksLeft === 0) ear = move.to;
      for (const recorder of ofSpeakers) recorder.add(Buffer.from(played));
      const block = deinterleave(played, 2);
      air.process(block, block);
      unsent = interleave([block[ear].map((sample) => sample + NOISE_PEAK * (2 * random() - 1))]);
      for (const recorder of ofMicrophone) recorder.add(unsent);
    }
    const heard = unsent;
    if (unlessBusy(() => writeSync(microphone, heard)) > 0) unsent = undefined;
    return !unsent;
  }

  let dueMs = performance.now();
  const clock = setInterval(() => {
    const nowMs = performance.now();
    dueMs = Math.max(dueMs, nowMs - CATCH_UP_MS);
    while (dueMs <= nowMs && moveBlock()) dueMs += BLOCK_MS;
  }, BLOCK_MS / 2);

  return {
    moveMicrophoneTo(side) {
      move = { to: EARS.indexOf(side), blocksLeft: MOVE_BLOCKS };
    },
    recordMicrophone: () => addRecorder(ofMicrophone, 1),
    recordSpeakers: () => addRecorder(ofSpeakers, 2),
    stop() {
      clearInterval(clock);
      drain.kill();
      closeSync(speakers);
      closeSync(microphone);
    },
  };
}
