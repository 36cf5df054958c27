// The figures of docs/reference/figures.md for filters with no set-up, heard with every echo counted.
import { mean } from "../src/math/scalar.ts";
import { parseRig } from "../src/rig/parse-rig.ts";
import type { RigObject } from "../src/rig/rig.ts";
import { designFilters } from "../src/runtime/design-filters.ts";
import {
  DESK_PRESETS,
  deskNames,
  MEASURED_ROOMS,
  readDesk,
  readMeasuredRoom,
} from "../test-support/desks.ts";
import { scoreInRoom } from "../test-support/rooms.ts";
import { hasSharedData } from "../test-support/shared-data.ts";

const BANDS = [0, 1];
const bands = (figureOf: (band: number) => number, digits = 1): string =>
  BANDS.map((band) => figureOf(band).toFixed(digits)).join(" / ");

const { toleranceMetres: DESK_TOLERANCE } = parseRig("desktop").design;
const VARIANTS: [title: string, head: string, toleranceMetres: number | undefined][] = [
  ["KEMAR, no tolerance", "kemar", 0],
  ["Average head, no tolerance", "average", 0],
  ["Average head, with tolerance", "average", DESK_TOLERANCE],
];

const varied = (rig: RigObject, head: string, toleranceMetres?: number): RigObject => ({
  ...rig,
  listeners: [{ head }],
  design: { ...rig.design, toleranceMetres },
});

async function printDesks(preset: string): Promise<void> {
  const desks = await Promise.all(deskNames(preset).map(readDesk));
  const plain = desks.map((desk) => scoreInRoom(null, desk));
  const row = (title: string, scores: number[][]): void => {
    const gains = (band: number): number[] => scores.map((score, desk) => score[band] - plain[desk][band]);
    const cells = [
      bands((band) => mean(scores.map((score) => score[band]))),
      bands((band) => Math.min(...scores.map((score) => score[band]))),
      bands((band) => Math.min(...gains(band))),
      bands((band) => gains(band).filter((gain) => gain < 0).length, 0),
    ];
    console.log(`| \`${preset}\` | ${title} | ${cells.join(" | ")} |`);
  };
  row("Plain stereo", plain);
  for (const [title, ...variant] of VARIANTS) {
    const filters = await designFilters(varied(parseRig(preset), ...variant));
    row(
      title,
      desks.map((desk) => scoreInRoom(filters, desk)),
    );
  }
}

async function printRooms(): Promise<void> {
  console.log(`| Room | Plain stereo | ${VARIANTS.map(([title]) => title).join(" | ")} |`);
  for (const { title, file, metres } of MEASURED_ROOMS) {
    const { room, sampleRate } = await readMeasuredRoom(file);
    const speakers = [30, -30].map((azimuth) => ({ azimuth, distance: metres }));
    const scores = [scoreInRoom(null, room, sampleRate)];
    for (const [, ...variant] of VARIANTS)
      scores.push(
        scoreInRoom(await designFilters(varied({ speakers, sampleRate }, ...variant)), room, sampleRate),
      );
    console.log(`| ${title} | ${scores.map((score) => bands((band) => score[band])).join(" | ")} |`);
  }
}

if (hasSharedData) {
  console.log("Separation in dB over 0.3–2 / 2–4 kHz");
  console.log(
    "| Desks | Filters | Mean | Worst desk | Worst change from plain stereo | Desks of 12 that lose |",
  );
  for (const preset of DESK_PRESETS) await printDesks(preset);
  await printRooms();
} else {
  console.log("Skipped: the desks and rooms are absent. Set EARFIELD_SHARED to their folder.");
}
