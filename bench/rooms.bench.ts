// The figures of docs/reference/figures.md: filters for a measured room, heard in that room with every echo counted.
import type { LoadedRig } from "../src/acoustics/loaded-rig.ts";
import { expectedOf } from "../src/analysis/expected/expected.ts";
import { Designer } from "../src/design/designer.ts";
import { peakGain } from "../src/design/fir.ts";
import type { FilterMatrix } from "../src/dsp/filter-matrix.ts";
import { CENTRED_POSE, type Pose } from "../src/geometry/pose.ts";
import { loadRig } from "../src/load/load-rig.ts";
import { indices } from "../src/math/samples.ts";
import { gainToDb, mean } from "../src/math/scalar.ts";
import { parseRig } from "../src/rig/parse-rig.ts";
import type { RigInput, RigObject } from "../src/rig/rig.ts";
import {
  DESK_PRESETS,
  deskNames,
  MEASURED_ROOMS,
  readDesk,
  readDeskTakes,
  readMeasuredRoom,
} from "../test-support/desks.ts";
import { movingDesk } from "../test-support/moving-desk.ts";
import { readHead } from "../test-support/raw-heads.ts";
import { asWavFiles, echoDb, preEchoDb, type Room, scoreInRoom } from "../test-support/rooms.ts";
import { hasSharedData } from "../test-support/shared-data.ts";

/** Null is the rig without its measurement. */
const DESIGNS: Record<string, RigObject["design"] | null> = {
  Unmeasured: null,
  "Measured, `windowCycles: 16`": { windowCycles: 16 },
  Measured: {},
  "Measured, `lowDelay`": { lowDelay: true },
};
const HEADS = ["ari_nh12", "ari_nh14", "ari_nh15"];
/** The defaults were chosen on seeds 1 to 6. */
const FIRST_SEED = 101;
const MOVING_DESKS = 12;
/** [forward, sideways] */
const STEPS_METRES = [
  [0, 0],
  [0, 0.02],
  [0, 0.05],
  [0.05, 0],
  [0, 0.2],
];

function load(
  input: RigInput,
  design: RigObject["design"] | null,
  room: Room,
  sampleRate?: number,
): Promise<LoadedRig> {
  const rig = parseRig(input);
  if (!design) return loadRig({ ...rig, sampleRate });
  const { measured, readFile } = asWavFiles(room, sampleRate);
  return loadRig({ ...rig, sampleRate, measured, design: { ...rig.design, ...design } }, { readFile });
}

/** Prints the means of the columns of `rows`, two to a cell. */
function printRow(label: string, rows: number[][]): void {
  const means = rows[0].map((_, column) => mean(rows.map((row) => row[column])).toFixed(1));
  const cells = indices(means.length / 2).map((cell) => means.slice(2 * cell, 2 * cell + 2).join(" / "));
  console.log(`| ${label} | ${cells.join(" | ")} |`);
}

function figuresOf(filters: FilterMatrix | null, room: Room): number[] {
  const [low, middle, , side, centre] = scoreInRoom(filters, room);
  return [
    low,
    middle,
    side,
    centre,
    Math.max(-99, filters ? preEchoDb(filters, room) : -99),
    echoDb(filters, room),
  ];
}

async function sharedDesks(): Promise<void> {
  console.log("\n24 desks: separation; side and centre colouration; pre-echo and echo; `expected`");
  const desks = await Promise.all(
    DESK_PRESETS.flatMap((preset) =>
      deskNames(preset).map(async (name) => {
        const takes = await readDeskTakes(name);
        const measured = [0, 1].map((speaker) => takes.map((take) => take[speaker]));
        return { preset, measured, heard: await readDesk(name) };
      }),
    ),
  );
  printRow(
    "None",
    desks.map(({ heard }) => figuresOf(null, heard)),
  );
  let unmeasured: number[][] | undefined;
  for (const [label, design] of Object.entries(DESIGNS)) {
    const [rows, estimates]: number[][][] = [[], []];
    for (const { preset, measured, heard } of desks) {
      const loaded = await load(preset, design, measured);
      const designer = new Designer(loaded);
      rows.push(figuresOf(designer.design(), heard));
      // An unmeasured preset expects the same at every desk.
      if (design?.windowCycles || design?.lowDelay || (!design && rows.length % 12 !== 1)) continue;
      const { separationDb, steps } = expectedOf(loaded, loaded, designer);
      estimates.push(separationDb.slice(0, 2));
      const measuring = steps.find(({ step }) => step === "measure");
      if (measuring)
        console.log(`  ${preset} expects ${measuring.separationDb.toFixed(1)} dB after measuring`);
    }
    printRow(label, rows);
    if (estimates.length > 0) printRow("  `expected`", estimates);
    const before = unmeasured ?? rows;
    unmeasured = before;
    const gains = [0, 1].map((band) => Math.min(...rows.map((row, desk) => row[band] - before[desk][band])));
    printRow("  least gain on the preset; most pre-echo and colouration", [
      [...gains, Math.max(...rows.map((row) => row[4])), Math.max(...rows.flatMap((row) => row.slice(2, 4)))],
    ]);
  }
}

async function movingDesks(): Promise<void> {
  console.log(
    "\nSimulated desks, tracked: at the seat; 2 cm aside; 5 cm aside; 5 cm forward or back; 20 cm aside",
  );
  const desks = [];
  for (const index of indices(MOVING_DESKS)) {
    const preset = DESK_PRESETS[index % 2];
    const places = parseRig(preset).speakers.map(({ position }) => position);
    const { measured, heardAt } = movingDesk(await readHead(HEADS[index % 3]), places, FIRST_SEED + index);
    const sign = index < MOVING_DESKS / 2 ? 1 : -1;
    const poses = STEPS_METRES.map(
      ([x, y]): Pose => ({ ...CENTRED_POSE, position: [sign * x, sign * y, 0] }),
    );
    desks.push({ preset, measured, poses, rooms: poses.map(heardAt) });
  }
  const heard = (rooms: Room[], filtersAt: (step: number) => FilterMatrix | null): number[] =>
    rooms.flatMap((room, step) => scoreInRoom(filtersAt(step), room).slice(0, 2));
  printRow(
    "None",
    desks.map(({ rooms }) => heard(rooms, () => null)),
  );
  for (const [label, design] of Object.entries(DESIGNS)) {
    const [tracked, still]: number[][][] = [[], []];
    let [mostDriveDb, microseconds] = [0, 0];
    for (const { preset, measured, poses, rooms } of desks) {
      const designer = new Designer(await load(preset, design, measured));
      const [atSeat, start] = [designer.design(), process.cpuUsage()];
      const filters = poses.map((pose) => designer.design([pose]));
      microseconds += process.cpuUsage(start).user / poses.length / desks.length;
      mostDriveDb = Math.max(
        mostDriveDb,
        ...filters.map((each) => gainToDb(peakGain(each) / peakGain(atSeat))),
      );
      tracked.push(heard(rooms, (step) => filters[step]));
      if (label === "Measured") still.push(heard(rooms, () => atSeat));
    }
    printRow(label, tracked);
    if (still.length > 0) printRow(`${label}, not tracked`, still);
    console.log(
      `  ${(microseconds / 1000).toFixed(1)} ms a design; at most ${mostDriveDb.toFixed(1)} dB more drive than at the seat`,
    );
  }
}

const pairAt = (distance: number): RigObject => ({
  speakers: [30, -30].map((azimuth) => ({ azimuth, distance })),
  listeners: [{ head: "average" }],
});

async function realRooms(): Promise<void> {
  const days = await Promise.all([1, 2, 3].map((day) => readMeasuredRoom(`rooms/home/SIDE30_day${day}.wav`)));
  console.log(
    "\nThe home room, designed on one day and heard on another: separation; colouration; pre-echo and echo",
  );
  printRow(
    "None",
    days.map(({ room }) => figuresOf(null, room)),
  );
  for (const [label, design] of Object.entries(DESIGNS)) {
    const rows: number[][] = [];
    for (const day of days) {
      const filters = new Designer(
        await load(pairAt(MEASURED_ROOMS[0].metres), design, day.room, day.sampleRate),
      ).design();
      for (const other of days) if (other !== day) rows.push(figuresOf(filters, other.room));
    }
    printRow(label, rows);
  }
}

if (hasSharedData) {
  console.log("Separation is in dB over 0.3–2 / 2–4 kHz.");
  await realRooms();
  await sharedDesks();
  await movingDesks();
} else {
  console.log("Skipped: the measured rooms are absent. Set EARFIELD_SHARED to their folder.");
}
