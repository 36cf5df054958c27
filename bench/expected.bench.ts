// The figures of docs/reference/figures.md: what the analysis expects, beside what desks and rooms deliver.
import { expectedOf } from "../src/analysis/expected/expected.ts";
import { Designer } from "../src/design/designer.ts";
import { loadRig } from "../src/load/load-rig.ts";
import { parseRig } from "../src/rig/parse-rig.ts";
import type { RigObject } from "../src/rig/rig.ts";
import { DESK_PRESETS, deskNames, readDesk, readMeasuredRoom } from "../test-support/desks.ts";
import { type Room, scoreInRoom } from "../test-support/rooms.ts";
import { columnMeans } from "../test-support/score.ts";
import { hasSharedData } from "../test-support/shared-data.ts";

/** Home and Ilmenau give no distance, so theirs is the `stereo` preset's. */
const ROOMS: [title: string, file: string, azimuthDeg: number, metres: number, seconds: number][] = [
  ["A person at home", "home/SIDE30_day1", 30, 1.4, 0.35],
  ["Ilmenau", "ilmenau_lab/SIDE30", 30, 1.4, 0.23],
  ["Surrey A, ±30°", "surrey_a/SIDE30", 30, 1.5, 0.32],
  ["Surrey A, ±10°", "surrey_a/SIDE10", 10, 1.5, 0.32],
  ["Surrey B, ±30°", "surrey_b/SIDE30", 30, 1.5, 0.47],
  ["Surrey B, ±10°", "surrey_b/SIDE10", 10, 1.5, 0.47],
  ["Aachen stairway", "stairway_1m/SIDE30", 30, 1, 1],
];

const bands = (levels: number[]): string => `${levels[0].toFixed(1)} / ${levels[1].toFixed(1)}`;

async function compare(title: string, rig: RigObject, rooms: Room[]): Promise<void> {
  const loaded = await loadRig(rig);
  const designer = new Designer(loaded);
  const { plainSeparationDb, separationDb } = expectedOf(loaded, loaded, designer);
  const [plain, filtered] = [null, designer.design()].map((filters) =>
    columnMeans(rooms.map((room) => scoreInRoom(filters, room, designer.sampleRate))),
  );
  const misses = [0, 1].flatMap((band) => [
    plainSeparationDb[band] - plain[band],
    separationDb[band] - filtered[band],
  ]);
  const [worst] = misses.sort((a, b) => Math.abs(b) - Math.abs(a));
  const cells = [plainSeparationDb, plain, separationDb, filtered].map(bands);
  console.log(`| ${title} | ${cells.join(" | ")} | ${worst > 0 ? "+" : ""}${worst.toFixed(1)} |`);
}

async function compareRooms(heading: string, toldOf: (seconds: number) => RigObject): Promise<void> {
  console.log(`\n${heading}`);
  for (const [title, file, azimuthDeg, distance, seconds] of ROOMS) {
    const { room, sampleRate } = await readMeasuredRoom(`rooms/${file}.wav`);
    const speakers = [azimuthDeg, -azimuthDeg].map((azimuth) => ({ azimuth, distance }));
    await compare(title, { ...parseRig("stereo"), speakers, sampleRate, ...toldOf(seconds) }, [room]);
  }
}

if (hasSharedData) {
  console.log(
    "dB over 0.3–2 / 2–4 kHz. No filters: expected, heard. Filters: expected, heard. The largest miss",
  );
  for (const preset of DESK_PRESETS)
    await compare(
      `12 \`${preset}\` desks`,
      parseRig(preset),
      await Promise.all(deskNames(preset).map(readDesk)),
    );
  await compareRooms("Told the distance and the reverberation time", (seconds) => ({
    room: { reverberationSeconds: seconds },
  }));
  await compareRooms("Told only the distance", () => ({}));
  await compareRooms("Told both, and that the head is placed to 1 cm", (seconds) => ({
    room: { reverberationSeconds: seconds },
    design: { toleranceMetres: 0.01 },
  }));
} else {
  console.log("Skipped: the desks and rooms are absent. Set EARFIELD_SHARED to their folder.");
}

console.log("\nMilliseconds that the expectation adds to an analysis");
for (const preset of ["desktop", "laptop", "two-listeners", "soundbar", "circular-array"]) {
  const loaded = await loadRig(preset);
  const designer = new Designer(loaded);
  const start = performance.now();
  expectedOf(loaded, loaded, designer);
  console.log(`| \`${preset}\` | ${(performance.now() - start).toFixed(0)} |`);
}
