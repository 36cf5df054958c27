// The census of docs/reference/figures.md: false alarms on good heads and rooms, and what is caught once they are spoilt.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { HrirSet } from "../src/acoustics/heads/hrir-set.ts";
import { calibrateRoom } from "../src/acoustics/rooms/room-calibration.ts";
import { responseEnergies } from "../src/acoustics/sense/head-cues.ts";
import { checkHeadSense } from "../src/acoustics/sense/head-sense.ts";
import { withSofaFile } from "../src/io/sofa/sofa-file.ts";
import { readSourcePositions } from "../src/io/sofa/sofa-geometry.ts";
import { findHeadLayout } from "../src/io/sofa/sofa-kinds.ts";
import { readDelays, readResponses, readSampleRate } from "../src/io/sofa/sofa-responses.ts";
import { readWav } from "../src/io/wav.ts";
import { loadRig } from "../src/load/load-rig.ts";
import type { RigInput } from "../src/rig/rig.ts";
import { DAMAGES, type Damage, damagedHead, pairsOf, subsetOf } from "../test-support/damage.ts";
import { DESK_PRESETS, deskNames, readDesk } from "../test-support/desks.ts";
import { headPath, nearestMeasurement } from "../test-support/raw-heads.ts";
import type { Room } from "../test-support/rooms.ts";
import { hasSharedData, sharedPath } from "../test-support/shared-data.ts";

/** Gives the warnings for something, as it is or spoilt. */
interface Subject {
  name: string;
  warnings(damage?: Damage, one?: number): string[];
  /** How many of its sources are spoilt, one at a time. */
  turns: number;
}

/** As stored, before any check. */
const storedHead = (name: string): Promise<HrirSet> =>
  withSofaFile(readFileSync(headPath(name)), name, (file) => {
    const layout = findHeadLayout(file);
    const sampleRate = readSampleRate(file);
    return {
      name,
      sampleRate,
      tapCount: layout.length,
      responses: readResponses(layout),
      positions: readSourcePositions(file, layout, []),
      delaysSamples: readDelays(file, layout, sampleRate),
    };
  });

const asHead = (set: HrirSet): Subject => ({
  name: set.name,
  turns: 1,
  warnings: (damage) => checkHeadSense(damage ? damagedHead(set, damage) : set).warnings,
});

async function asRoom(name: string, rig: RigInput, room: Room, sampleRate: number): Promise<Subject> {
  const loaded = await loadRig(rig);
  // The windows have no part in the check, and short ones are quick.
  loaded.rig.design = { ...loaded.rig.design, windowCycles: 2 };
  const delaysSamples = room.map(() => [0, 0]);
  return {
    name,
    turns: room.length,
    warnings(damage, one = 0) {
      const responses = damage?.apply(room, one) ?? room;
      try {
        return calibrateRoom({ name, sampleRate, responses, delaysSamples }, loaded).warnings;
      } catch (error) {
        return [(error as Error).message];
      }
    },
  };
}

const speakersAt = (azimuths: number[], distance = 1.5) => azimuths.map((azimuth) => ({ azimuth, distance }));

async function measuredRoom(pattern: string, azimuths: number[], yaw = 0): Promise<Subject> {
  const digits = pattern.includes("BBC") ? 3 : 2;
  const sounds = await Promise.all(
    azimuths.map((azimuth) => {
      const angle = (azimuth < 0 ? "-" : "+") + String(Math.abs(azimuth)).padStart(digits, "0");
      return readWav(readFileSync(sharedPath(`data/${pattern.replace("*", angle)}.wav`)), pattern);
    }),
  );
  const rig = { speakers: speakersAt(azimuths.map((azimuth) => azimuth - yaw)) };
  return asRoom(
    `${pattern} at ${azimuths}`,
    rig,
    sounds.map(({ channels }) => channels),
    sounds[0].sampleRate,
  );
}

const PAIR = [30, -30];
const measuredRooms = (): Promise<Subject[]> =>
  Promise.all([
    ...[1, 2, 3].map((day) => measuredRoom(`rooms/home/*_day${day}`, PAIR)),
    measuredRoom("rooms/ilmenau_lab/*", PAIR),
    measuredRoom("rooms/ilmenau_lab/*_yaw+30", PAIR, 30),
    measuredRoom("rooms/ilmenau_lab/*_yaw-30", PAIR, -30),
    measuredRoom("rooms/stairway_1m/*", PAIR),
    ...["a", "b"].flatMap((room) =>
      [PAIR, [10, -10], [30, 10, -10, -30]].map((azimuths) =>
        measuredRoom(`rooms/surrey_${room}/*`, azimuths),
      ),
    ),
    ...[PAIR, [30, -30, 0, 110, -110]].map((azimuths) => measuredRoom("wav/brir/BBCRD_LR_M*", azimuths)),
  ]);

const desks = (): Promise<Subject[]> =>
  Promise.all(
    DESK_PRESETS.flatMap((preset) =>
      deskNames(preset).map(async (name) => asRoom(name, preset, await readDesk(name), 48_000)),
    ),
  );

/** A head's responses nearest to ±`degrees`, as a room with no echoes. */
function narrowPair(set: HrirSet, degrees: number): Promise<Subject> {
  const [pairs, nearest] = [
    pairsOf(set),
    [degrees, -degrees].map((azimuth) => nearestMeasurement(set, azimuth)),
  ];
  const speakers = nearest.map(({ position }) => ({ position }));
  return asRoom(
    set.name,
    { speakers },
    nearest.map(({ index }) => pairs[index]),
    set.sampleRate,
  );
}

function printCensus(title: string, subjects: Subject[]): void {
  const alarms = subjects.flatMap((subject) => subject.warnings());
  console.log(`\n${title}: ${subjects.length} good, with ${alarms.length} warnings`);
  for (const alarm of alarms) console.log(`  ${alarm}`);
  for (const [kind, damage] of Object.entries(DAMAGES)) {
    const trials = subjects.flatMap(({ name, turns, warnings }) =>
      Array.from({ length: kind.startsWith("One") ? turns : 1 }, (_, one) => ({
        name,
        said: warnings(damage, one),
      })),
    );
    const missed = trials.filter(({ said }) => said.length === 0).map(({ name }) => name);
    const named = trials.filter(({ said }) => said.some((warning) => damage.cause.test(warning))).length;
    const misses = missed.length > 0 ? `. Missed: ${missed.slice(0, 6).join("; ")}` : "";
    console.log(
      `  ${kind}: ${trials.length - missed.length} of ${trials.length} caught, ${named} rightly named${misses}`,
    );
  }
}

const SCHEDULE = "/proc/thread-self/schedstat";
/** How long this thread has run, where Linux tells, so that a busy machine does not count. */
const threadMs = (): number =>
  existsSync(SCHEDULE) ? Number.parseInt(readFileSync(SCHEDULE, "utf8"), 10) / 1e6 : performance.now();

async function census(): Promise<void> {
  for (const name of ["sonicom_a", "ari_nh12", "thk_ku100_L2702"]) {
    const run = () =>
      Number(execFileSync(process.execPath, ["--import", "tsx", fileURLToPath(import.meta.url), name]));
    const [, middle] = [run(), run(), run()].sort((a, b) => a - b);
    console.log(`${name}: ${middle.toFixed(0)} ms to check, in a new process (the median of three)`);
  }
  const heads: HrirSet[] = [];
  for (const folder of ["hrtf", "people"]) {
    for (const file of readdirSync(sharedPath(`data/${folder}`)).filter((each) => each.endsWith(".sofa")))
      heads.push(await storedHead(`${folder}/${file.slice(0, -".sofa".length)}`));
  }
  printCensus("Measured rooms", await measuredRooms());
  printCensus("Desks, with the preset's places", await desks());
  const fine = heads.filter(({ name }) => /sonicom|ari|fabian/.test(name));
  for (const degrees of [5, 10])
    printCensus(`Pairs at ±${degrees}°`, await Promise.all(fine.map((set) => narrowPair(set, degrees))));
  const isLevel = ([, , z]: readonly number[]): boolean => Math.abs(z) < 0.01;
  printCensus(
    "Horizontal rings",
    heads.map((set) => asHead(subsetOf(set, isLevel))),
  );
  printCensus("Heads", heads.map(asHead));
}

if (!hasSharedData)
  console.log("Skipped: the heads and rooms are absent. Set EARFIELD_SHARED to their folder.");
else if (process.argv[2]) {
  const set = await storedHead(process.argv[2]);
  // The reader needs these anyway, to find NaN and silence.
  const energies = responseEnergies(set);
  const start = threadMs();
  checkHeadSense(set, {}, energies);
  console.log(threadMs() - start);
} else await census();
