import { minimumPhase } from "../../math/fft.ts";
import type { FrequencyGrid } from "../../math/frequency-grid.ts";
import { kWeighting } from "../../math/k-weighting.ts";
import { clamp, dbToGain } from "../../math/scalar.ts";
import {
  addScaled,
  multiplyByGains,
  multiplySpectrum,
  powerOf,
  smoothByOctaves,
} from "../../math/spectrum.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import type { Hearing } from "./hearing.ts";

const SMOOTHING_OCTAVES = 1 / 6;
const MID_GAIN = { least: dbToGain(-24), most: dbToGain(12) };
/** Filling a dip in the mid would raise the side there too. It may have this times the power of plain stereo. */
const MOST_SIDE_POWER = 2;
/** Much more would spoil the cues of a sound at one side. */
const SIDE_TRIM = { least: dbToGain(-3), most: dbToGain(3) };
/** The ceiling takes back some of each step. */
const TRIM_STEPS = 3;
const MUSIC_HZ = { low: 50, high: 12_700 };
const SILENT_POWER = 1e-12;

/** left + `sign` · right, from `count` rows of each. */
function mixOf(pair: TransferMatrix, sign: number, firstRow = 0, count = pair.rows): TransferMatrix {
  const mix = new TransferMatrix(count, 1, pair.bins);
  for (let row = 0; row < count; row++) {
    mix.path(row, 0).set(pair.path(firstRow + row, 0));
    addScaled(mix.path(row, 0), pair.path(firstRow + row, 1), sign);
  }
  return mix;
}

function powerAt(points: TransferMatrix): Float64Array {
  const power = new Float64Array(points.bins);
  for (let point = 0; point < points.rows; point++) addScaled(power, powerOf(points.path(point, 0)), 1);
  // Rounding can take a smoothed null below zero.
  return smoothByOctaves(power, SMOOTHING_OCTAVES).map((mean) => Math.max(mean, SILENT_POWER));
}

/**
 * Equalises a pair of virtual speakers for music that was mixed for plain stereo. With M = left + right and
 * S = left − right, both get the minimum-phase equaliser that gives M its plain power at the ears, which leaves the
 * cues as they are. S is then held down, with no change of phase, and set to its plain loudness.
 */
export class MusicPair {
  /** [bin]: its share of the loudness of pink noise. */
  private readonly weights: Float64Array;

  constructor({ frequenciesHz, stepHz }: Required<FrequencyGrid>) {
    this.weights = frequenciesHz.map((hz) => {
      const [low, high] = [hz - stepHz / 2, hz + stepHz / 2].map((edge) =>
        clamp(edge, MUSIC_HZ.low, MUSIC_HZ.high),
      );
      return Math.log(high / low) * kWeighting(Math.sqrt(low * high));
    });
  }

  /** `pair` is a field's rows × left and right, and is changed in place. The listeners' rows follow each other. */
  equalise(pair: TransferMatrix, hearings: readonly Hearing[]): void {
    const rows = pair.rows / hearings.length;
    hearings.forEach((hearing, listener) => {
      const [mid, side] = [1, -1].map((sign) => mixOf(pair, sign, listener * rows, rows));
      const { equaliser, sideGains } = this.gainsFor(mid, side, hearing);
      for (let row = 0; row < rows; row++) {
        multiplyByGains(side.path(row, 0), sideGains);
        for (const [channel, sign] of [1, -1].entries()) {
          const path = pair.path(listener * rows + row, channel);
          path.fill(0);
          addScaled(path, mid.path(row, 0), 1 / 2);
          addScaled(path, side.path(row, 0), sign / 2);
          multiplySpectrum(path, equaliser);
        }
      }
    });
  }

  private gainsFor(
    mid: TransferMatrix,
    side: TransferMatrix,
    { filtered, plain, engagement = 1 }: Hearing,
  ): { equaliser: Float64Array; sideGains: Float64Array } {
    const [plainMid, plainSide] = [1, -1].map((sign) => powerAt(mixOf(plain, sign)));
    // Speakers behind a listener sound dull, and making that up would overdrive them.
    const mostGain = MID_GAIN.most ** engagement;
    const midGains = powerAt(filtered.times(mid)).map((power, bin) =>
      clamp(Math.sqrt(plainMid[bin] / power), MID_GAIN.least, mostGain),
    );
    const raised = powerAt(filtered.times(side)).map((power, bin) => power * midGains[bin] ** 2);
    const ceilings = plainMid.map((power, bin) => MOST_SIDE_POWER * Math.max(power, plainSide[bin]));
    const wanted = this.loudnessOf(plainSide);
    let trim = 1;
    for (let step = 0; step < TRIM_STEPS; step++) {
      const held = raised.map((power, bin) => Math.min(trim * trim * power, ceilings[bin]));
      trim = clamp(trim * Math.sqrt(wanted / this.loudnessOf(held)), SIDE_TRIM.least, SIDE_TRIM.most);
    }
    return {
      equaliser: minimumPhase(midGains),
      sideGains: raised.map((power, bin) => Math.min(trim, Math.sqrt(ceilings[bin] / power))),
    };
  }

  private loudnessOf(power: Float64Array): number {
    return power.reduce((sum, value, bin) => sum + value * this.weights[bin], 0);
  }
}
