import type { HrirSet } from "../src/acoustics/heads/hrir-set.ts";
import { Designer } from "../src/design/designer.ts";
import { CENTRED_POSE, type Pose, toHeadFrame } from "../src/geometry/pose.ts";
import { norm, toSpherical } from "../src/geometry/vector.ts";
import { loadRig } from "../src/load/load-rig.ts";
import { realFft } from "../src/math/fft.ts";
import { applyDelay, fftGrid } from "../src/math/frequency-grid.ts";
import { mean, powerToDb } from "../src/math/scalar.ts";
import { addProduct, powerOf } from "../src/math/spectrum.ts";
import { parseRig } from "../src/rig/parse-rig.ts";
import type { RigInput } from "../src/rig/rig.ts";
import { Renderer } from "../src/runtime/renderer.ts";
import { followTrack, type HeadMotion, PoseTrack } from "../src/tracking/pose-track.ts";
import { seededNoise, seededRandom } from "./random.ts";
import { rawPlant } from "./raw-heads.ts";

const RATE = 48_000;

/** A listener who sways 20 cm to each side and looks 20° each way. */
export function sway(seconds: number): Pose {
  const wave = (hertz: number): number => Math.sin(2 * Math.PI * hertz * seconds);
  return { ...CENTRED_POSE, position: [0, 0.2 * wave(0.25), 0], yaw: 20 * wave(0.2) };
}

export interface TrackerModel {
  rateHz: number;
  latencySeconds: number;
  /** Gaussian noise of 3 mm and 1° on every axis. */
  noisy?: boolean;
}

export function record(
  motion: (seconds: number) => Pose,
  seconds: number,
  { rateHz, noisy }: TrackerModel,
): PoseTrack {
  const random = seededRandom(7);
  const noise = (size: number): number =>
    noisy ? size * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random()) : 0;
  const rows = Array.from({ length: Math.ceil(seconds * rateHz) }, (_, row) => {
    const { position, yaw, pitch, roll } = motion(row / rateHz);
    return [
      row / rateHz,
      ...position.map((metres) => metres + noise(0.003)),
      ...[yaw, pitch, roll].map((degrees) => degrees + noise(1)),
    ];
  });
  return new PoseTrack(Float64Array.from(rows.flat()));
}

/** The engine's own following, or for comparison the newest pose as it comes, or none. */
export function motionsFor(
  mode: "predicted" | "latest" | "untracked",
  track: PoseTrack,
  tracker: TrackerModel,
): HeadMotion[] {
  if (mode === "untracked") return [];
  if (mode === "predicted") return [followTrack(track, CENTRED_POSE, tracker.latencySeconds)];
  const rowAt = (seconds: number): number => Math.floor((seconds - tracker.latencySeconds) * tracker.rateHz);
  return [(seconds) => track.poseOf(Math.min(track.length - 1, Math.max(0, rowAt(seconds))), CENTRED_POSE)];
}

export async function renderMoving(
  rig: RigInput,
  input: Float32Array,
  motions: HeadMotion[],
): Promise<Float32Array[]> {
  const renderer = new Renderer(new Designer(await loadRig(rig)), motions);
  const outputs = Array.from({ length: renderer.outputs }, () => new Float32Array(input.length));
  renderer.process([input], outputs);
  return outputs;
}

/**
 * The separation of rendered noise, in dB over 0.3–4 kHz, at the ears of a moving head. Each 43 ms frame is
 * heard through the head's raw measurements at the nearest direction, with the pose of the frame's middle.
 */
export async function movingSeparationDb(
  rig: RigInput,
  head: HrirSet,
  motion: (seconds: number) => Pose,
  motions: HeadMotion[],
  seconds: number,
): Promise<number> {
  const outputs = await renderMoving(rig, seededNoise(seconds * RATE, 11, 0.1), motions);
  const speakers = parseRig(rig).speakers.map(({ position }) => position);
  const size = 2048;
  const grid = fftGrid(size, RATE);
  const window = Float32Array.from({ length: size }, (_, frame) => Math.sin((Math.PI * frame) / size) ** 2);
  const levels: number[] = [];
  for (let start = RATE / 2; start + 2 * size < outputs[0].length; start += size) {
    const sources = toHeadFrame(motion((start + size / 2) / RATE), speakers);
    const plant = rawPlant(
      head,
      sources.map((source) => toSpherical(source).azimuthDeg),
      size,
    );
    const ears = [0, 1].map(() => new Float64Array(size + 2));
    sources.forEach((source, speaker) => {
      const flightFrames = (norm(source) / 343) * RATE;
      const sent = start - Math.round(flightFrames);
      const spectrum = realFft(
        window.map((weight, frame) => weight * outputs[speaker][sent + frame]),
        size,
      );
      applyDelay(spectrum, grid, (flightFrames - Math.round(flightFrames)) / RATE, 1 / norm(source));
      for (const ear of [0, 1]) addProduct(ears[ear], plant.path(ear, speaker), spectrum);
    });
    const [wanted, other] = ears.map((ear) =>
      powerOf(ear).subarray(Math.ceil(300 / grid.stepHz), 4000 / grid.stepHz),
    );
    levels.push(mean(wanted.map((power, bin) => powerToDb(power) - powerToDb(other[bin]))));
  }
  return mean(levels);
}

export function tone(frequencyHz: number, seconds: number): Float32Array {
  return Float32Array.from(
    { length: seconds * RATE },
    (_, frame) => 0.25 * Math.sin((2 * Math.PI * frequencyHz * frame) / RATE),
  );
}

/** All the energy further than 100 Hz from a tone, relative to the rest, in the worst third of a second. */
export function worstSplatterDb(outputs: Float32Array[], frequencyHz: number): number {
  const size = 16_384;
  const window = new Float64Array(size).map((_, frame) => Math.sin((Math.PI * frame) / size) ** 4);
  let worst = Number.NEGATIVE_INFINITY;
  for (let start = size / 2; start + size <= outputs[0].length; start += size / 2) {
    const energy = [0, 0];
    for (const output of outputs) {
      const windowed = output.slice(start, start + size).map((sample, frame) => sample * window[frame]);
      for (const [bin, power] of powerOf(realFft(windowed, size)).entries()) {
        energy[Math.abs((bin * RATE) / size - frequencyHz) > 100 ? 1 : 0] += power;
      }
    }
    worst = Math.max(worst, powerToDb(energy[1] / energy[0]));
  }
  return worst;
}
