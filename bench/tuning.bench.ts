// The figures of docs/reference/figures.md: simulated listeners with measured heads tune filters made for KEMAR.
import { STEP_COUNT, type Tuning } from "../demo/tune/search.ts";
import { withTuning } from "../demo/tune/stimulus.ts";
import type { HrirSet } from "../src/acoustics/heads/hrir-set.ts";
import type { Response } from "../src/analysis/response.ts";
import { bandMean, separationDb } from "../src/analysis/scores/measures.ts";
import { spectraOf } from "../src/design/fir.ts";
import { distance, norm } from "../src/geometry/vector.ts";
import { applyDelay, fftGrid } from "../src/math/frequency-grid.ts";
import type { TransferMatrix } from "../src/math/transfer-matrix.ts";
import { parseRig } from "../src/rig/parse-rig.ts";
import type { Rig } from "../src/rig/rig.ts";
import { designFilters } from "../src/runtime/design-filters.ts";
import { seededRandom } from "../test-support/random.ts";
import { rawPlant, readHead } from "../test-support/raw-heads.ts";
import { columnMeans, HEADLINE_BANDS_HZ } from "../test-support/score.ts";
import { hasSharedData } from "../test-support/shared-data.ts";
import { FULL_HEADS, pairRig } from "../test-support/studies.ts";
import { tuneByEar } from "../test-support/tuning-listener.ts";

const FFT_SIZE = 8192;
const RUNS = 3;
const WRONG_ANSWERS = 2;

/** The raw measurements, delayed and scaled for a head `leftMetres` off centre. The change of angle, under 1°, is left out. */
function realPlant(set: HrirSet, rig: Rig, azimuthDeg: number, leftMetres: number): TransferMatrix {
  const plant = rawPlant(set, [azimuthDeg, -azimuthDeg], FFT_SIZE);
  rig.speakers.forEach(({ position }, speaker) => {
    const [centred, moved] = [norm(position), distance(position, [0, leftMetres, 0])];
    const seconds = (moved - centred) / rig.speedOfSound;
    for (const ear of [0, 1])
      applyDelay(plant.path(ear, speaker), fftGrid(FFT_SIZE, set.sampleRate), seconds, centred / moved);
  });
  return plant;
}

function sampled(plant: TransferMatrix, sampleRate: number, frequencies: number[]): Response {
  const at = (hz: number, ear: number, speaker: number): [number, number] => {
    const bin = Math.round((hz * FFT_SIZE) / sampleRate);
    return [plant.path(ear, speaker)[2 * bin], plant.path(ear, speaker)[2 * bin + 1]];
  };
  const paths = frequencies.map((hz) => [0, 1].map((ear) => [at(hz, ear, 0), at(hz, ear, 1)]));
  return { frequencies, plant: paths, warnings: [] };
}

async function score(rig: Rig, plant: TransferMatrix, tuning?: Tuning): Promise<number[]> {
  const filters = await designFilters(withTuning(rig, 0, tuning));
  const curve = separationDb(plant.times(spectraOf(filters, FFT_SIZE)));
  const grid = fftGrid(FFT_SIZE, rig.sampleRate);
  return HEADLINE_BANDS_HZ.map(([lowHz, highHz]) => bandMean(curve, grid, lowHz, highHz));
}

/** Separation in each band before, and then after; the worst run's in the first band; the mean tuning. */
async function study(name: string, azimuthDeg: number, leftMetres: number): Promise<number[]> {
  const set = await readHead(name);
  const rig = parseRig({ ...pairRig(azimuthDeg, 1.4, "robust"), sampleRate: set.sampleRate });
  const plant = realPlant(set, rig, azimuthDeg, leftMetres);
  const hears = (frequencies: number[]): Response => sampled(plant, set.sampleRate, frequencies);
  const runs: number[][] = [];
  for (let run = 0; run < RUNS; run++) {
    const seed = RUNS * FULL_HEADS.indexOf(name) + run;
    const random = seededRandom(1000 + seed);
    const slips = new Set<number>();
    while (slips.size < WRONG_ANSWERS) slips.add(Math.floor(STEP_COUNT * random()));
    const tuning = await tuneByEar(rig, { hears, seed, slips: [...slips] });
    runs.push([
      ...(await score(rig, plant, tuning)),
      100 * tuning.headSize,
      100 * tuning.centring,
      100 * tuning.strength,
    ]);
  }
  return [...(await score(rig, plant)), ...columnMeans(runs), Math.min(...runs.map(([first]) => first))];
}

function print(label: string, figures: number[]): void {
  const text = figures.map((figure) => figure.toFixed(1));
  const bands = HEADLINE_BANDS_HZ.map(
    (_, band) => `${text[band]} → ${text[band + HEADLINE_BANDS_HZ.length]}`,
  );
  console.log(`| ${[label, ...bands, ...text.slice(2 * HEADLINE_BANDS_HZ.length)].join(" | ")} |`);
}

if (hasSharedData) {
  console.log(
    "Separation in dB, before → after, over 0.3–2, 2–4 and 4–16 kHz; size %, centring cm, strength %; worst run",
  );
  for (const azimuthDeg of [30, 10]) {
    for (const leftMetres of [0, 0.015]) {
      console.log(`±${azimuthDeg}°, ${100 * leftMetres} cm to the left`);
      const rows: number[][] = [];
      for (const name of FULL_HEADS) {
        rows.push(await study(name, azimuthDeg, leftMetres));
        print(name, rows[rows.length - 1]);
      }
      print("Mean", columnMeans(rows));
    }
  }
} else {
  console.log("Skipped: the measured heads are absent. Set EARFIELD_SHARED to their folder.");
}
