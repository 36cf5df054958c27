// Measured rigs at their default length, and a head that never rests, for the benchmarks of tracking's cost.
import type { LoadedRig } from "../src/acoustics/loaded-rig.ts";
import { composePoses, type Pose } from "../src/geometry/pose.ts";
import { loadRig } from "../src/load/load-rig.ts";
import { analyzeEarTakes, measurementToSofa, planSweeps } from "../src/measure.ts";
import { EARS } from "../src/measurement/one-microphone/join-ears.ts";
import { parseRig } from "../src/rig/parse-rig.ts";
import { MEASURED_ROOMS, readDeskTakes, readMeasuredRoom } from "../test-support/desks.ts";
import { asWavFiles, ROOM_RATE } from "../test-support/rooms.ts";
import { simulateTake } from "../test-support/takes.ts";

/** A simulated desk, through the guided set-up with one microphone. */
export async function oneMicrophoneDesk(preset: string): Promise<LoadedRig> {
  const rig = parseRig(preset);
  const plan = planSweeps({ sampleRate: ROOM_RATE, drivers: 2, rig });
  const responses = await readDeskTakes(`${preset}-01`);
  const takes = EARS.map((ear, at) => ({
    ear,
    recording: simulateTake(plan, responses[at], { seed: 1 + at }),
  }));
  const bytes = await measurementToSofa(await analyzeEarTakes(plan, takes, rig), rig);
  return loadRig({ ...rig, measured: "desk.sofa" }, { readFile: async () => bytes });
}

/** A real room, with a microphone in each ear. */
export async function twoEarRoom(): Promise<LoadedRig> {
  const [{ file, metres }] = MEASURED_ROOMS;
  const { room, sampleRate } = await readMeasuredRoom(file);
  const { measured, readFile } = asWavFiles(room, sampleRate);
  const speakers = [30, -30].map((azimuth) => ({ azimuth, distance: metres }));
  return loadRig({ speakers, measured }, { readFile });
}

/** It sways by ±5 cm and turns by ±20°, at up to 11 cm and 38° a second, and no two axes pause together. */
export function restlessHead(seat: Pose, seconds: number): Pose {
  const wave = (size: number, hertz: number): number => size * Math.sin(2 * Math.PI * hertz * seconds);
  return composePoses(seat, {
    position: [wave(0.03, 0.23), wave(0.05, 0.35), wave(0.01, 0.41)],
    yaw: wave(20, 0.3),
    pitch: wave(5, 0.19),
    roll: wave(3, 0.27),
  });
}
