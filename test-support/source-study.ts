import type { HrirSet } from "../src/acoustics/heads/hrir-set.ts";
import { bandMean } from "../src/analysis/scores/measures.ts";
import { Designer } from "../src/design/designer.ts";
import { spectraOf } from "../src/design/fir.ts";
import { SceneDesigner } from "../src/design/scenes/scene-designer.ts";
import { fromSpherical, toRadians, toSpherical } from "../src/geometry/vector.ts";
import { loadRig } from "../src/load/load-rig.ts";
import { fftGrid, writeDelay } from "../src/math/frequency-grid.ts";
import { clamp, mean, powerToDb } from "../src/math/scalar.ts";
import { addConjugateProduct, powerOf } from "../src/math/spectrum.ts";
import { TransferMatrix } from "../src/math/transfer-matrix.ts";
import type { RigObject } from "../src/rig/rig.ts";
import { nearestMeasurement, rawPlant, readHead } from "./raw-heads.ts";

const SIZE = 4096;

export interface Cues {
  /** Positive when the left ear leads. */
  itdSeconds: number;
  ildDb: number;
}

/** ITD from the peak of the ears' whitened cross-correlation over 0.2–1.5 kHz, and ILD over 1–8 kHz. */
export function cuesOf(ears: TransferMatrix, sampleRate: number, column = 0): Cues {
  const grid = fftGrid(2 * (ears.bins - 1), sampleRate);
  const cross = new Float64Array(2 * ears.bins);
  addConjugateProduct(cross, ears.path(1, column), ears.path(0, column));
  const phases = grid.frequenciesHz.map((_, bin) => Math.atan2(cross[2 * bin + 1], cross[2 * bin]));
  let best = { score: Number.NEGATIVE_INFINITY, seconds: 0 };
  for (let seconds = -0.001; seconds <= 0.001; seconds += 2e-6) {
    let score = 0;
    for (let bin = Math.ceil(200 / grid.stepHz); bin <= 1500 / grid.stepHz; bin++) {
      score += Math.cos(phases[bin] - 2 * Math.PI * grid.frequenciesHz[bin] * seconds);
    }
    if (score > best.score) best = { score, seconds };
  }
  const [left, right] = [0, 1].map((ear) =>
    powerToDb(bandMean(powerOf(ears.path(ear, column)), grid, 1000, 8000)),
  );
  return { itdSeconds: best.seconds, ildDb: left - right };
}

/** The tangent law, which can go no further than the speakers. */
function panned(azimuthDeg: number, set: HrirSet): TransferMatrix {
  const ratio = Math.tan(toRadians(clamp(azimuthDeg, -30, 30))) / Math.tan(toRadians(30));
  const gains = new TransferMatrix(2, 1, SIZE / 2 + 1);
  for (const [speaker, gain] of [1 + ratio, 1 - ratio].entries())
    writeDelay(gains.path(speaker, 0), fftGrid(SIZE, set.sampleRate), 0, gain);
  return gains;
}

/** For each azimuth: a real source's cues at a measured head, and those through `stereo` and by panning. */
export async function sourceCues(
  name: string,
  azimuthsDeg: number[],
): Promise<Record<"real" | "earfield" | "panning", Cues>[]> {
  const set = await readHead(name);
  const designer = new Designer(await loadRig("stereo", { sampleRate: set.sampleRate }));
  const measuredDeg = azimuthsDeg.map(
    (azimuthDeg) => toSpherical(nearestMeasurement(set, azimuthDeg).position).azimuthDeg,
  );
  const channels = measuredDeg.map((azimuthDeg) => ({ position: fromSpherical(azimuthDeg, 0, 1.4) }));
  const speakers = rawPlant(set, [30, -30], SIZE);
  const played = speakers.times(spectraOf(new SceneDesigner(designer, channels).toDrivers(), SIZE));
  const real = rawPlant(set, measuredDeg, SIZE);
  return measuredDeg.map((azimuthDeg, column) => ({
    real: cuesOf(real, set.sampleRate, column),
    earfield: cuesOf(played, set.sampleRate, column),
    panning: cuesOf(speakers.times(panned(azimuthDeg, set)), set.sampleRate),
  }));
}

const THIRD_OCTAVES_HZ = Array.from({ length: 11 }, (_, band) => 1000 * 10 ** (band / 10));

/** [third octave, from 1 to 10 kHz] */
export function bandIldsDb(ears: TransferMatrix, sampleRate: number, column = 0): number[] {
  const grid = fftGrid(2 * (ears.bins - 1), sampleRate);
  const powers = [0, 1].map((ear) => powerOf(ears.path(ear, column)));
  return THIRD_OCTAVES_HZ.map((centreHz) => {
    const [left, right] = powers.map((power) =>
      bandMean(power, grid, centreHz / 10 ** 0.05, centreHz * 10 ** 0.05),
    );
    return powerToDb(left / right);
  });
}

export interface SourceErrors {
  /** The mean over third octaves from 1 to 10 kHz. */
  ildDb: number;
  /** The same for the nearer speaker alone. */
  speakerIldDb: number;
  itdSeconds: number;
}

/**
 * [azimuth]: how far sources are from real ones, as a mean over both sides and over `people`, who share one sample
 * rate and were measured at each azimuth. `rig` has a pair at ±`spanDeg` / 2, and sources are as far away as it is.
 */
export async function sourceErrors(
  rig: RigObject,
  people: string[],
  azimuthsDeg: number[],
  spanDeg = 60,
): Promise<SourceErrors[]> {
  const { sampleRate } = await readHead(people[0]);
  const loaded = await loadRig(rig, { sampleRate });
  const rangeMetres = Math.hypot(...loaded.rig.speakers[0].position);
  const bothSides = azimuthsDeg.flatMap((azimuthDeg) => [azimuthDeg, -azimuthDeg]);
  const channels = bothSides.map((azimuthDeg) => ({ position: fromSpherical(azimuthDeg, 0, rangeMetres) }));
  const drive = spectraOf(new SceneDesigner(new Designer(loaded), channels).toDrivers(), SIZE);
  const cases: SourceErrors[][] = azimuthsDeg.map(() => []);
  for (const name of people) {
    const set = await readHead(name);
    const speakers = rawPlant(set, [spanDeg / 2, -spanDeg / 2], SIZE);
    const [played, real] = [speakers.times(drive), rawPlant(set, bothSides, SIZE)];
    for (const column of bothSides.keys()) {
      const realDb = bandIldsDb(real, sampleRate, column);
      const errorDb = (ildsDb: number[]): number =>
        mean(ildsDb.map((ildDb, band) => Math.abs(ildDb - realDb[band])));
      cases[column >> 1].push({
        ildDb: errorDb(bandIldsDb(played, sampleRate, column)),
        speakerIldDb: errorDb(bandIldsDb(speakers, sampleRate, column % 2)),
        itdSeconds: Math.abs(
          cuesOf(played, sampleRate, column).itdSeconds - cuesOf(real, sampleRate, column).itdSeconds,
        ),
      });
    }
  }
  return cases.map((all) => ({
    ildDb: mean(all.map(({ ildDb }) => ildDb)),
    speakerIldDb: mean(all.map(({ speakerIldDb }) => speakerIldDb)),
    itdSeconds: mean(all.map(({ itdSeconds }) => itdSeconds)),
  }));
}

export const isItdKept = (seconds: number, realSeconds: number): boolean =>
  Math.abs(seconds - realSeconds) <= Math.max(30e-6, 0.2 * Math.abs(realSeconds));
