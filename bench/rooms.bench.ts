// The figures of docs/reference/figures.md: filters for a measured room, heard in that room with every echo counted.
import { Designer } from "../src/design/designer.ts";
import { CENTRED_POSE, type Pose } from "../src/geometry/pose.ts";
import { fromSpherical, type Vector3 } from "../src/geometry/vector.ts";
import { loadRig } from "../src/load/load-rig.ts";
import type { RigObject } from "../src/rig/rig.ts";
import { readHead } from "../test-support/raw-heads.ts";
import {
  asWavFiles,
  imageRoom,
  listeningRoom,
  preEchoDb,
  type Room,
  scoreInRoom,
  sidestepped,
} from "../test-support/rooms.ts";
import { hasSharedData } from "../test-support/shared-data.ts";

const ASIDE: Pose = { ...CENTRED_POSE, position: [0, 0.02, 0] };
const pair = (azimuthDeg: number, metres: number): Vector3[] =>
  [azimuthDeg, -azimuthDeg].map((azimuth) => fromSpherical(azimuth, 0, metres));
const bands = (scores: number[]): string =>
  scores
    .slice(0, 3)
    .map((decibels) => decibels.toFixed(1))
    .join(" / ");

async function study(title: string, places: Vector3[], room: Room, aside: Room): Promise<void> {
  const { measured, readFile } = asWavFiles(room);
  console.log(
    `\n${title}\n| None | ${bands(scoreInRoom(null, room))} | ${bands(scoreInRoom(null, aside))} | | |`,
  );
  const rigs: Record<string, RigObject> = {
    Default: {},
    Measured: { measured },
    "Measured, 32 cycles": { measured, design: { windowCycles: 32 } },
    "Measured, `exact`": { measured, design: { profile: "exact" } },
    "Measured, `exact`, 100 cycles": { measured, design: { profile: "exact", windowCycles: 100 } },
  };
  for (const [label, rig] of Object.entries(rigs)) {
    const speakers = places.map((position) => ({ position }));
    const designer = new Designer(await loadRig({ ...rig, speakers }, { readFile }));
    const [still, tracked] = [designer.design(), designer.design([ASIDE])];
    const scores = [scoreInRoom(still, room), scoreInRoom(still, aside), scoreInRoom(tracked, aside)];
    const preEcho = Math.max(-99, preEchoDb(still, room));
    console.log(`| ${label} | ${scores.map(bands).join(" | ")} | ${preEcho.toFixed(0)} |`);
  }
}

if (hasSharedData) {
  console.log(
    "dB over 0.3–2 / 2–4 / 4–16 kHz: at the seat; 2 cm to the left; the same, tracked. Then pre-echo",
  );
  const [far, near] = [pair(30, 2), pair(23, 0.76)];
  const room = await listeningRoom();
  await study("The BBC's listening room, KU100", far, room, sidestepped(room, far, ASIDE.position[1]));
  const head = await readHead("ari_nh12");
  await study(
    "A simulated room with desk speakers, ARI NH12",
    near,
    imageRoom(head, near, CENTRED_POSE),
    imageRoom(head, near, ASIDE),
  );
} else {
  console.log("Skipped: the measured rooms are absent. Set EARFIELD_SHARED to their folder.");
}
