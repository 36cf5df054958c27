import type { EarPair } from "../../acoustics/heads/head.ts";
import { type FrequencyGrid, writeDelay } from "../../math/frequency-grid.ts";
import { clamp, smoothStep } from "../../math/scalar.ts";
import { addProduct, multiplyByGains, powerOf } from "../../math/spectrum.ts";
import { TikhonovSolver } from "../../math/tikhonov-solver.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";

/** A source's short filters cannot undo the rig's bass, where heads agree and the ear signals serve as they are. */
const CORRECTED_HZ = { none: 250, full: 750 };
/** The ears cease to hear a difference of phase at about 1.5 kHz (Brughera et al. 2013). */
const PHASE_HEARD_HZ = { full: 1550, none: 1800 };
/** Where the level difference between the ears says how far to pan. */
const PANNING_HZ = { low: 2000, high: 10_000 };
/** Of the power of the paths to the ears. It bounds the correction where both inputs sound alike. */
const RELATIVE_BETA = 0.003;
/** Speakers whose level differences are closer than this, as natural logarithms of power, share every source. */
const LEAST_PANNING_SPAN = 0.1;
/** No frequency of a corrected source has more power than this times the loudest one before. It keeps headroom. */
const MAX_POWER_RISE = 1.4;
const SILENT_POWER = 1e-12;

const powerAt = (spectrum: Float64Array, bin: number): number =>
  spectrum[2 * bin] * spectrum[2 * bin] + spectrum[2 * bin + 1] * spectrum[2 * bin + 1];

function loudestPower([left, right]: EarPair<Float64Array>): number {
  let loudest = 0;
  for (let bin = 0; 2 * bin < left.length; bin++)
    loudest = Math.max(loudest, powerAt(left, bin) + powerAt(right, bin));
  return loudest;
}

/** Turns both inputs down alike, so that the cues are kept. */
function holdBelow([left, right]: EarPair<Float64Array>, ceiling: number): void {
  for (let bin = 0; 2 * bin < left.length; bin++) {
    const power = powerAt(left, bin) + powerAt(right, bin);
    if (power <= ceiling) continue;
    const gain = Math.sqrt(ceiling / power);
    for (let at = 2 * bin; at < 2 * bin + 2; at++) {
      left[at] *= gain;
      right[at] *= gain;
    }
  }
}

/**
 * Turns the ear signals b that a source gives one listener into inputs x for the rig's filters, for a listener who
 * only resembles the model. With A the paths from the inputs to the ears, and Q those of plain playback,
 *
 *   A·x = Q·g + t·(b − Q·g).
 *
 * The source is panned between the speakers with gains g, which is right for any head at a speaker's own place. The
 * rest is cancelled only as far as the rig cancels its own crosstalk, t, so it fades with the rig's tolerance.
 */
export class SpeakerPanner {
  /** It holds A, and then A⁺ as its solution. */
  private readonly solver: TikhonovSolver;
  /** Q: ears × inputs. */
  private readonly plain: TransferMatrix;
  /** [input][bin]: the power of Q at both ears. */
  private plainPowers: Float64Array[] = [];
  /** [input]: the `levelDifference` of Q. */
  private plainDifferences: number[] = [];
  /** t: [ear][bin]. */
  private trusts: Float64Array[] = [];
  private corrected: Float64Array;
  private readonly phaseUnheard: Float64Array;
  private readonly panningWeights: Float64Array;
  private readonly levels: Float64Array;
  /** One column each: g, and what the ears lack. */
  private readonly gains: TransferMatrix;
  private readonly lacking: TransferMatrix;

  constructor(private readonly grid: FrequencyGrid) {
    const { frequenciesHz } = grid;
    const bins = frequenciesHz.length;
    this.solver = new TikhonovSolver(2, 2, 2, bins);
    for (const ear of [0, 1]) writeDelay(this.solver.target.path(ear, ear), grid, 0);
    this.plain = new TransferMatrix(2, 2, bins);
    this.gains = new TransferMatrix(2, 1, bins);
    this.lacking = this.gains.clone();
    this.levels = new Float64Array(bins);
    this.corrected = new Float64Array(bins);
    this.phaseUnheard = frequenciesHz.map((hz) => smoothStep(hz, PHASE_HEARD_HZ.full, PHASE_HEARD_HZ.none));
    this.panningWeights = frequenciesHz.map((hz) =>
      hz >= PANNING_HZ.low && hz <= PANNING_HZ.high ? 1 / hz : 0,
    );
  }

  /** Takes A and Q, each ears × inputs, for the listener's present pose. The correction fades with `engagement`. */
  follow(filtered: TransferMatrix, plain: TransferMatrix, engagement: number): void {
    this.corrected = this.grid.frequenciesHz.map(
      (hz) => engagement * smoothStep(hz, CORRECTED_HZ.none, CORRECTED_HZ.full),
    );
    const { solver } = this;
    solver.plant.data.set(filtered.data);
    this.plain.data.set(plain.data);
    const powersOf = (paths: TransferMatrix): Float64Array[][] =>
      [0, 1].map((ear) => [0, 1].map((input) => powerOf(paths.path(ear, input))));
    const [a, q] = [powersOf(filtered), powersOf(plain)];
    this.plainPowers = [0, 1].map((input) => q[0][input].map((power, bin) => power + q[1][input][bin]));
    this.plainDifferences = [0, 1].map((input) =>
      this.levelDifference([plain.path(0, input), plain.path(1, input)]),
    );
    this.trusts = [0, 1].map((ear) =>
      this.levels.map((_, bin) => {
        const other = 1 - ear;
        const leakOf = (powers: Float64Array[][]): number =>
          (powers[ear][other][bin] + SILENT_POWER) / (powers[other][other][bin] + SILENT_POWER);
        return Math.max(0, 1 - Math.sqrt(leakOf(a) / leakOf(q)));
      }),
    );
    solver.prepare();
    solver.solve(
      this.levels.map((_, bin) => RELATIVE_BETA * Math.min(a[0][0][bin], a[1][1][bin]) + SILENT_POWER),
    );
  }

  /** Corrects `inputs`, a first guess at x, in place. `wanted` is b, which starts at `onsetSeconds`. */
  correct(wanted: EarPair<Float64Array>, onsetSeconds: EarPair<number>, inputs: EarPair<Float64Array>): void {
    const { solver, plain, gains, lacking } = this;
    const ceiling = MAX_POWER_RISE * loudestPower(inputs);
    const sidedness = (2 * this.pan(wanted, onsetSeconds) - 1) ** 2;
    for (let ear = 0; ear < 2; ear++) {
      const lack = lacking.path(ear, 0);
      lack.fill(0);
      for (let input = 0; input < 2; input++) addProduct(lack, plain.path(ear, input), gains.path(input, 0));
      this.approach(lack, wanted[ear], this.trusts[ear], sidedness);
      for (let input = 0; input < 2; input++)
        addProduct(lack, solver.plant.path(ear, input), inputs[input], -1);
      multiplyByGains(lack, this.corrected);
    }
    for (let input = 0; input < 2; input++) {
      for (let ear = 0; ear < 2; ear++)
        addProduct(inputs[input], solver.solution.path(input, ear), lacking.path(ear, 0));
    }
    holdBelow(inputs, ceiling);
  }

  /**
   * Moves one ear's `panned` signal toward `wanted`, in place. Where phase is not heard, a source at the side keeps
   * the speaker's phase and is only turned down to the wanted level. That needs far less cancelling, so it suits more heads.
   */
  private approach(panned: Float64Array, wanted: Float64Array, trust: Float64Array, sidedness: number): void {
    for (let bin = 0; bin < trust.length; bin++) {
      const levelOnly = sidedness * this.phaseUnheard[bin];
      const kept = Math.min(1, Math.sqrt(powerAt(wanted, bin) / (powerAt(panned, bin) + SILENT_POWER)));
      const ofPanned = 1 + trust[bin] * (levelOnly * kept - 1);
      const ofWanted = trust[bin] * (1 - levelOnly);
      panned[2 * bin] = ofPanned * panned[2 * bin] + ofWanted * wanted[2 * bin];
      panned[2 * bin + 1] = ofPanned * panned[2 * bin + 1] + ofWanted * wanted[2 * bin + 1];
    }
  }

  /**
   * Writes g, with the source's onsets and its power at each frequency. The inputs' shares follow its level
   * difference, and the left one is returned.
   */
  private pan(wanted: EarPair<Float64Array>, onsetSeconds: EarPair<number>): number {
    const { levels, gains, plainPowers } = this;
    const [ofLeft, ofRight] = this.plainDifferences;
    const span = ofLeft - ofRight;
    const offCentre = this.levelDifference(wanted) - (ofLeft + ofRight) / 2;
    const left = clamp(0.5 + (offCentre * span) / (span * span + LEAST_PANNING_SPAN ** 2), 0, 1);
    const right = 1 - left;
    for (let bin = 0; bin < levels.length; bin++) {
      const panned = left * left * plainPowers[0][bin] + right * right * plainPowers[1][bin];
      levels[bin] = Math.sqrt((powerAt(wanted[0], bin) + powerAt(wanted[1], bin)) / (panned + SILENT_POWER));
    }
    for (let input = 0; input < 2; input++) {
      writeDelay(gains.path(input, 0), this.grid, onsetSeconds[input], input === 0 ? left : right);
      multiplyByGains(gains.path(input, 0), levels);
    }
    return left;
  }

  /** The natural logarithm of the left ear's power over the right ear's, for pink noise in the treble. */
  private levelDifference([left, right]: EarPair<Float64Array>): number {
    const weights = this.panningWeights;
    let [atLeft, atRight] = [SILENT_POWER ** 2, SILENT_POWER ** 2];
    for (let bin = 0; bin < weights.length; bin++) {
      atLeft += weights[bin] * powerAt(left, bin);
      atRight += weights[bin] * powerAt(right, bin);
    }
    return Math.log(atLeft / atRight);
  }
}
