import { createHead, createPlantModel } from "../src/acoustics/plant.ts";
import { bandMean, separationByInputDb, separationDb } from "../src/analysis/scores/measures.ts";
import { spectraOf } from "../src/design/fir.ts";
import { writeBeams } from "../src/design/speakers/profiles/beams.ts";
import { fromSpherical, toSpherical } from "../src/geometry/vector.ts";
import { loadRig } from "../src/load/load-rig.ts";
import { applyDelay, fftGrid } from "../src/math/frequency-grid.ts";
import { mean, powerToDb } from "../src/math/scalar.ts";
import { powerOf } from "../src/math/spectrum.ts";
import { TransferMatrix } from "../src/math/transfer-matrix.ts";
import type { RigObject } from "../src/rig/rig.ts";
import { designFilters } from "../src/runtime/design-filters.ts";
import { heardByKu100, KU100_FILE, movedLeft } from "../test-support/array-study.ts";
import { hasSharedData } from "../test-support/shared-data.ts";
import { table } from "./page.ts";
import { ABOUT_DB, decibels, each, type Finding, fixed, type Paper, type Study, steps } from "./study.ts";

const FFT_SIZE = 4096;
const GRID = fftGrid(FFT_SIZE, 48_000);
const BANDS_HZ = [
  [200, 2000],
  [2000, 8000],
  [8000, 16_000],
];
const BAND_NAMES = ["0.2–2 kHz", "2–8 kHz", "8–16 kHz"];
const [LOW, HIGH] = [0, 2];
/** The paper's sets 9 to 1. */
const AZIMUTHS_DEG = steps(0, 64, 8);
const SET_6 = AZIMUTHS_DEG.indexOf(24);
const SHIFT_METRES = 0.02;
/** How KEMAR was measured in the horizontal plane. */
const KEMAR = { metres: 1.4, stepDeg: 5 };

const unavailable = hasSharedData
  ? undefined
  : "it needs data/sofa-variants/thk_ku100_CIRC360_NF075.sofa in the folder that EARFIELD_SHARED names.";

const rigOf = (speakers: RigObject["speakers"], method: "inverse" | "beams"): RigObject => ({
  speakers,
  listeners: [{ head: KU100_FILE }],
  design: { method, profile: "exact" },
});
const dipole = (azimuth: number): RigObject =>
  rigOf(
    [4, -4].map((turn) => ({ azimuth: azimuth + turn, distance: 0.7 })),
    "inverse",
  );
const ring = (azimuth: number, method: "inverse" | "beams" = "beams"): RigObject =>
  rigOf([{ azimuth, distance: 0.7, ring: { count: 15, radius: 0.15 } }], method);

const byBand = (curve: Float64Array): number[] =>
  BANDS_HZ.map(([lowHz, highHz]) => bandMean(curve, GRID, lowHz, highHz));
const slashed = (bands: number[]): string => bands.map(fixed).join(" / ");

async function plantOf(rig: RigObject, leftMetres = 0): Promise<TransferMatrix> {
  return createPlantModel(await loadRig(rig), GRID).plantAt([movedLeft(leftMetres)]).transfer;
}

/** Ears × beams, for matched filters aimed at the seat, with no cancellation. */
async function beamsAlone(azimuth: number, leftMetres = 0): Promise<TransferMatrix> {
  const seat = await plantOf(ring(azimuth));
  const beams = new TransferMatrix(seat.columns, seat.rows, seat.bins);
  writeBeams(seat, GRID, 0, beams);
  return (await plantOf(ring(azimuth), leftMetres)).times(beams);
}

const outOfPlace = (rig: RigObject): Promise<number[]> => heardByKu100(rig, movedLeft(SHIFT_METRES));

/** KEMAR's nearest measurement for each speaker, only delayed and scaled to the speaker's range. */
async function nearestKemarPlant(rig: RigObject): Promise<TransferMatrix> {
  const loaded = await loadRig({ speakers: rig.speakers });
  const { speakers, speedOfSound } = loaded.rig;
  const head = createHead(loaded, 0, { grid: GRID, speedOfSound });
  const plant = new TransferMatrix(2, speakers.length, GRID.frequenciesHz.length);
  speakers.forEach(({ position }, driver) => {
    const { azimuthDeg, radius } = toSpherical(position);
    const paths = [plant.path(0, driver), plant.path(1, driver)] as const;
    head.respond(
      fromSpherical(KEMAR.stepDeg * Math.round(azimuthDeg / KEMAR.stepDeg), 0, KEMAR.metres),
      paths,
    );
    for (const path of paths)
      applyDelay(path, GRID, (radius - KEMAR.metres) / speedOfSound, KEMAR.metres / radius);
  });
  return plant;
}

async function heardByKemar(rig: RigObject, isNearest: boolean): Promise<number[]> {
  const plant = await (isNearest ? nearestKemarPlant(rig) : plantOf({ speakers: rig.speakers }));
  return byBand(separationDb(plant.times(spectraOf(await designFilters(rig), FFT_SIZE))));
}

/** The right input's separation, which the paper plots. Off centre, its ear is the one in shadow. */
const rightInputDb = (atEars: TransferMatrix): number[] => byBand(separationByInputDb(atEars)[1]);

const change = (what: string, paper: string, fromDb: number, toDb: number, agrees: boolean): Finding => ({
  what,
  paper,
  product: `${fixed(fromDb)} → ${decibels(toDb)}`,
  agrees,
});

const byAzimuth = (title: string, curves: Record<string, number[]>) => ({
  title,
  x: { label: "Off centre (°)" },
  y: { label: "Separation (dB)" },
  series: Object.entries(curves).map(([label, y]) => ({
    label,
    x: AZIMUTHS_DEG,
    y,
    style: "line-markers" as const,
  })),
});

const dipoles: Study = {
  id: "ito-dipoles",
  title: "A stereo dipole in nine places (Figs. 4 to 6)",
  method:
    "The dipole spans 8°. Its middle runs from straight ahead (set 9), through 24° (set 6), to 64° to the left (set 1).",
  unavailable,
  async run() {
    const moved = await each(AZIMUTHS_DEG, (azimuth) => outOfPlace(dipole(azimuth)));
    const plain = await each([0, 24], async (azimuth) => rightInputDb(await plantOf(dipole(azimuth)))[HIGH]);
    const [ahead, aside] = [moved[0], moved[SET_6]];
    return {
      findings: [
        change(
          "No filters, right speaker, 8–16 kHz, set 9 → 6",
          "more crosstalk",
          plain[0],
          plain[1],
          plain[1] < plain[0],
        ),
        change(
          "With filters, 8–16 kHz, set 9 → 6",
          "less suppression",
          ahead[HIGH],
          aside[HIGH],
          aside[HIGH] < ahead[HIGH],
        ),
        change(
          "With filters, 0.2–2 kHz, set 9 → 6",
          "low frequencies still localise",
          ahead[LOW],
          aside[LOW],
          aside[LOW] > ahead[LOW] - ABOUT_DB,
        ),
      ],
      remarks:
        "With filters, the loss at 24° is slight, because 2 cm undoes most of the cancellation over 8–16 kHz even straight ahead. The last statement comes from a listening test over 0.8–3 kHz. Separation only stands in for it.",
      plots: [
        byAzimuth(
          "The dipole, heard by the KU100 2 cm out of place",
          Object.fromEntries(BAND_NAMES.map((name, band) => [name, moved.map((bands) => bands[band])])),
        ),
      ],
    };
  },
};

/** Worked out apart from earfield, for the same head and layout: 2 cm out of place, then with KEMAR listening. */
const SEPARATE = [
  { name: "Stereo dipole", rig: dipole(24), movedDb: [21.6, 19.5, 5.5], kemarDb: [21, 19, 3.1] },
  { name: "Beams, then cancellation", rig: ring(24), movedDb: [17.9, 19.9, 14.8], kemarDb: [17.4, 20, 16.5] },
  {
    name: "Direct inverse",
    rig: ring(24, "inverse"),
    movedDb: [20.9, 20.2, 14.9],
    kemarDb: [20.8, 20.1, 17.5],
  },
];

async function besideSeparateFigures(): Promise<string> {
  const gaps: number[] = [];
  const rows = await each(SEPARATE, async ({ name, rig, movedDb, kemarDb }) => {
    const [moved, kemar] = [await outOfPlace(rig), await heardByKemar(rig, true)];
    gaps.push(...[...moved, ...kemar].map((figure, at) => Math.abs(figure - [...movedDb, ...kemarDb][at])));
    return [name, ...[moved, movedDb, kemar, kemarDb, await heardByKemar(rig, false)].map(slashed)];
  });
  return [
    `At 24°, in dB over ${BAND_NAMES.join(" / ")}, beside a separate computation of the same layout. The two differ by ${decibels(mean(gaps))} on average, and by ${decibels(Math.max(...gaps))} at most.`,
    table(["", "KU100, 2 cm out", "Separately", "KEMAR, nearest", "Separately", "KEMAR, interpolated"], rows),
    "KEMAR was measured every 5°, at 1.4 m. The separate figures are matched by taking its nearest measurement, which moves a speaker by up to 2.5°. The last column interpolates, and corrects for range, as earfield usually does. Without that error of place, the separation above 2 kHz is higher.",
  ].join("\n\n");
}

const array: Study = {
  id: "ito-array",
  title: "Beams from a ring of 15 (Figs. 8 and 9)",
  method:
    "The paper gives no radius. Here it is 0.15 m, with no baffle. Beams alone are the matched filters of eq. 3, heard through earfield's model of the KU100. The direct inverse is not in the paper.",
  unavailable,
  async run() {
    const high = (score: (azimuth: number) => Promise<number[]>): Promise<number[]> =>
      each(AZIMUTHS_DEG, async (azimuth) => (await score(azimuth))[HIGH]);
    const pair = await high((azimuth) => outOfPlace(dipole(azimuth)));
    const alone = await high(async (azimuth) =>
      byBand(separationDb(await beamsAlone(azimuth, SHIFT_METRES))),
    );
    const cancelled = await high((azimuth) => outOfPlace(ring(azimuth)));
    const direct = await high((azimuth) => outOfPlace(ring(azimuth, "inverse")));
    const findings: Finding[] = [];
    for (const at of [0, SET_6]) {
      const set = `set ${9 - at}`;
      const atEars = await beamsAlone(AZIMUTHS_DEG[at]);
      const [before, after] = [await plantOf(dipole(AZIMUTHS_DEG[at])), atEars].map(rightInputDb);
      findings.push(
        change(
          `Right speaker → right beam, 8–16 kHz, ${set}`,
          "less crosstalk",
          before[HIGH],
          after[HIGH],
          after[HIGH] > before[HIGH],
        ),
        change(
          `The same, 0.2–2 kHz, ${set}`,
          "about the same",
          before[LOW],
          after[LOW],
          Math.abs(after[LOW] - before[LOW]) <= ABOUT_DB,
        ),
        change(
          `Dipole → beams, both with cancellation, 8–16 kHz, ${set}`,
          "more suppression",
          pair[at],
          cancelled[at],
          cancelled[at] > pair[at],
        ),
      );
      if (at !== SET_6) continue;
      const levelDb = (ear: number): number => byBand(powerOf(atEars.path(ear, 1)).map(powerToDb))[HIGH];
      const gapDb = levelDb(1) - levelDb(0);
      findings.push({
        what: `Right beam, right ear over left, 8–16 kHz, ${set}`,
        paper: "about the same level",
        product: decibels(gapDb),
        agrees: Math.abs(gapDb) <= ABOUT_DB,
      });
    }
    return {
      findings,
      remarks: `The paper finds that its beam off centre only evens out the two ears. Here it goes further, and is louder at its own ear. The ring's size and the paper's room may both account for that: neither can be matched from the text.\n\n${await besideSeparateFigures()}`,
      plots: [
        byAzimuth("8–16 kHz, heard by the KU100 2 cm out of place", {
          "Stereo dipole": pair,
          "Beams alone": alone,
          "Beams, then cancellation": cancelled,
          "Direct inverse": direct,
        }),
      ],
    };
  },
};

export const ito: Paper = {
  title: "A circular array off centre",
  introduction: `Ito and Haneda, "Investigation into transaural system with beamforming using a circular loudspeaker array set at off-center position from the listener". The speakers are 0.7 m away, and the filters are \`exact\` ones for the Neumann KU100, as TH Köln measured it at 0.75 m. The paper used its own measurements of that head, made in a room, and states no figure in decibels. Filters heard by their own head in its own place show only their regularisation, so wherever they cancel, the head here sits 2 cm to the left.`,
  studies: [dipoles, array],
};
