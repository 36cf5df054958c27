// What ordinary stereo sounds like at the ears, beside plain playback.
import { bandMean } from "../src/analysis/scores/measures.ts";
import type { Designer } from "../src/design/designer.ts";
import { inSeries, spectraOf } from "../src/design/fir.ts";
import { SceneDesigner } from "../src/design/scenes/scene-designer.ts";
import type { FilterMatrix } from "../src/dsp/filter-matrix.ts";
import type { Pose } from "../src/geometry/pose.ts";
import { fftGrid } from "../src/math/frequency-grid.ts";
import { mean, powerToDb } from "../src/math/scalar.ts";
import { addScaled, powerOf } from "../src/math/spectrum.ts";
import type { TransferMatrix } from "../src/math/transfer-matrix.ts";
import { type Bed, bedChannels } from "../src/scene/beds.ts";

export const MUSIC_FFT_SIZE = 16_384;
/** From 100 Hz to 10 kHz. */
const THIRD_OCTAVES_HZ = Array.from({ length: 21 }, (_, band) => 100 * 10 ** (band / 10));

/** ITU-R BS.1770's two biquads at 48 kHz, as it prints them: numerator, then denominator. */
const K_STAGES = [
  [1.53512485958697, -2.69169618940638, 1.19839281085285, 1, -1.69065929318241, 0.73248077421585],
  [1, -2, 1, 1, -1.99004745483398, 0.99007225036621],
];

export function standardKWeighting(frequencyHz: number): number {
  const angle = (2 * Math.PI * frequencyHz) / 48_000;
  const power = ([a, b, c]: number[]): number =>
    (a + b * Math.cos(angle) + c * Math.cos(2 * angle)) ** 2 +
    (b * Math.sin(angle) + c * Math.sin(2 * angle)) ** 2;
  return K_STAGES.reduce((gain, stage) => (gain * power(stage)) / power(stage.slice(3)), 1);
}

/** From a stereo bed to the drivers. With no bed, the two channels are binaural. */
export function musicFilters(designer: Designer, bed?: Omit<Bed, "layout">, poses?: Pose[]): FilterMatrix {
  if (!bed) return designer.design(poses);
  const scene = new SceneDesigner(designer, bedChannels({ layout: "stereo", ...bed }));
  return scene.feeds === "outputs"
    ? scene.design(poses)
    : inSeries(scene.design(poses), designer.design(poses));
}

/** Ears × left and right. With no `plant`, the drivers are at the ears. */
export function heardThrough(filters: FilterMatrix, plant?: TransferMatrix): TransferMatrix {
  const drive = spectraOf(filters, MUSIC_FFT_SIZE);
  return plant ? plant.times(drive) : drive;
}

function powersOf(atEars: TransferMatrix): Record<"centre" | "left" | "apart", Float64Array> {
  const [centre, left, apart] = [0, 1, 2].map(() => new Float64Array(atEars.bins));
  for (let ear = 0; ear < atEars.rows; ear++) {
    addScaled(centre, powerOf(atEars.rowSum(ear)), 1);
    addScaled(left, powerOf(atEars.path(ear, 0)), 1);
    for (const input of [0, 1]) addScaled(apart, powerOf(atEars.path(ear, input)), 1);
  }
  return { centre, left, apart };
}

export interface MusicChange {
  /** The RMS and the largest change in a centred sound's third octaves, about their mean. */
  timbreDb: number;
  worstBandDb: number;
  /** Of pink noise that is the same in both channels, unrelated in them, and in the left one alone. */
  loudnessLu: [centre: number, apart: number, left: number];
}

/** Both are ears × left and right. The ears' powers are summed. */
export function musicChange(heard: TransferMatrix, plain: TransferMatrix, sampleRate: number): MusicChange {
  const grid = fftGrid(MUSIC_FFT_SIZE, sampleRate);
  const [now, before] = [powersOf(heard), powersOf(plain)];
  const bandsDb = THIRD_OCTAVES_HZ.map((hz) => {
    const inBand = (power: Float64Array): number => bandMean(power, grid, hz / 10 ** 0.05, hz * 10 ** 0.05);
    return powerToDb(inBand(now.centre) / inBand(before.centre));
  });
  const changesDb = bandsDb.map((bandDb) => Math.abs(bandDb - mean(bandsDb)));
  const weights = grid.frequenciesHz.map((hz) =>
    hz >= 20 && hz <= 16_000 ? standardKWeighting(hz) / hz : 0,
  );
  const loudness = (power: Float64Array): number =>
    powerToDb(power.reduce((sum, value, bin) => sum + value * weights[bin], 0));
  const changeLu = (kind: keyof typeof now): number => loudness(now[kind]) - loudness(before[kind]);
  return {
    timbreDb: Math.sqrt(mean(changesDb.map((changeDb) => changeDb ** 2))),
    worstBandDb: Math.max(...changesDb),
    loudnessLu: [changeLu("centre"), changeLu("apart"), changeLu("left")],
  };
}
