// The figures of docs/reference/figures.md for one microphone, held at each ear in turn.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readWav, writeWav } from "../src/io/wav.ts";
import { mean } from "../src/math/scalar.ts";
import { analyzeEarTakes, measurementToSofa, planSweeps, type Recording } from "../src/measure.ts";
import { EARS } from "../src/measurement/one-microphone/join-ears.ts";
import { parseRig } from "../src/rig/parse-rig.ts";
import type { RigObject } from "../src/rig/rig.ts";
import { designFilters } from "../src/runtime/design-filters.ts";
import { DESK_PRESETS, deskNames, readDesk, readDeskTakes } from "../test-support/desks.ts";
import { ROOM_RATE, type Room, scoreInRoom } from "../test-support/rooms.ts";
import { hasSharedData } from "../test-support/shared-data.ts";
import { compressed, simulateTake } from "../test-support/takes.ts";

const GUIDED = "After the guided set-up";
const BANDS = [0, 1];
const COLOURS = [3, 4];
const hasFfmpeg = spawnSync("ffmpeg", ["-version"]).status === 0;

/** As a phone's voice recorder saves it. */
function throughAac(recording: Recording): Promise<Recording> {
  const folder = mkdtempSync(join(tmpdir(), "earfield-bench-"));
  const [before, saved, after] = ["before.wav", "take.m4a", "after.wav"].map((name) => join(folder, name));
  try {
    writeFileSync(before, writeWav(recording));
    execFileSync("ffmpeg", [
      "-v",
      "error",
      "-i",
      before,
      "-ar",
      "44100",
      "-c:a",
      "aac",
      "-b:a",
      "64k",
      saved,
    ]);
    execFileSync("ffmpeg", ["-v", "error", "-i", saved, "-c:a", "pcm_f32le", after]);
    return readWav(readFileSync(after), after);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

interface Variant {
  title: string;
  isBare?: boolean;
  spoil?: (recording: Recording) => Recording | Promise<Recording>;
}

const VARIANTS: Variant[] = [
  { title: GUIDED },
  { title: "The same, with only `speakers` in the rig", isBare: true },
  ...(hasFfmpeg ? [{ title: "From AAC at 64 kbit/s", spoil: throughAac }] : []),
  { title: "With a slow gain control", spoil: (recording) => compressed(recording) },
];

interface Result {
  /** Absent if the takes were refused. */
  score?: number[];
  messages: string[];
}

async function calibrate(rig: RigObject, recordings: Recording[], desk: Room): Promise<Result> {
  const plan = planSweeps({ sampleRate: ROOM_RATE, drivers: 2, rig });
  const takes = EARS.map((ear, at) => ({ ear, recording: recordings[at] }));
  const measurement = await analyzeEarTakes(plan, takes, rig);
  const { grade, problems } = measurement.verdict;
  if (grade === "unusable") return { messages: problems };
  const bytes = await measurementToSofa(measurement, rig);
  const filters = await designFilters({ ...rig, measured: "desk.sofa" }, { readFile: async () => bytes });
  return { score: scoreInRoom(filters, desk), messages: [...problems, ...filters.warnings] };
}

function printRow(preset: string, title: string, results: Result[], presets: number[][]): void {
  const scored = results.flatMap(({ score }, desk) => (score ? [{ score, plain: presets[desk] }] : []));
  const cell = (columns: number[], sum: (values: number[]) => number, isGain = false): string =>
    columns
      .map((at) => sum(scored.map(({ score, plain }) => score[at] - (isGain ? plain[at] : 0))).toFixed(1))
      .join(" / ");
  const least = (values: number[]): number => Math.min(...values);
  const cells = [
    cell(BANDS, mean),
    cell(BANDS, least),
    cell(BANDS, least, true),
    cell(COLOURS, mean),
    cell(COLOURS, (values) => Math.max(...values)),
    `${results.filter(({ messages }) => messages.length > 0).length} / ${results.length - scored.length}`,
  ];
  console.log(`| \`${preset}\` | ${title} | ${cells.join(" | ")} |`);
  for (const message of new Set(results.flatMap(({ messages }) => messages))) console.log(`  ${message}`);
}

async function printDesks(preset: string, firstSeed: number): Promise<void> {
  const rig = parseRig(preset);
  const plan = planSweeps({ sampleRate: ROOM_RATE, drivers: 2, rig });
  const presetFilters = await designFilters(rig);
  const desks = await Promise.all(deskNames(preset).map(readDesk));
  const presets = desks.map((desk) => scoreInRoom(presetFilters, desk));
  const recordings = (await Promise.all(deskNames(preset).map(readDeskTakes))).map((ears, desk) =>
    ears.map((responses, ear) => {
      const { sampleRate, channels } = simulateTake(plan, responses, { seed: firstSeed + 2 * desk + ear });
      const polarity = (desk >> ear) % 2 ? -1 : 1;
      return { sampleRate, channels: channels.map((samples) => samples.map((value) => polarity * value)) };
    }),
  );
  for (const { title, isBare, spoil = (recording: Recording) => recording } of VARIANTS) {
    const results: Result[] = [];
    for (const [at, desk] of desks.entries()) {
      const saved = await Promise.all(recordings[at].map(spoil));
      results.push(await calibrate(isBare ? { speakers: rig.speakers } : rig, saved, desk));
    }
    printRow(preset, title, results, presets);
  }
}

if (hasSharedData) {
  console.log("Separation in dB over 0.3–2 / 2–4 kHz, and colouration in dB at the side / centre");
  console.log(
    "| Desks | Filters | Mean of 12 | Worst desk | Least gain on the preset | Mean colouration | Worst colouration | Desks warned / refused |",
  );
  for (const [at, preset] of DESK_PRESETS.entries()) await printDesks(preset, 1 + 24 * at);
  if (!hasFfmpeg) console.log("Skipped AAC: ffmpeg is absent.");
} else {
  console.log("Skipped: the desks are absent. Set EARFIELD_SHARED to their folder.");
}
