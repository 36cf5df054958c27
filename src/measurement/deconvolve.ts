import { CROSSOVER_REACH_OCTAVES } from "../design/speakers/crossover.ts";
import { inverseRealFftPair, realFft } from "../math/fft.ts";
import { excerpt } from "../math/samples.ts";
import { nextPowerOfTwo, smoothStep } from "../math/scalar.ts";
import { multiplySpectrum } from "../math/spectrum.ts";
import { SPREAD_SECONDS, type SweepPlan } from "./plan.ts";
import { addSweep, sweepLaw } from "./sweep.ts";

export interface Recording {
  sampleRate: number;
  /** [microphone][frame], all from one recorder. */
  channels: Float32Array[];
}

/** Where a sweep lies in a recording, and how fast the recorder ran by the player's clock. */
export interface Placing {
  startFrame: number;
  framesPerSecond: number;
}

/** What is kept before the moment at which the reference's sound would arrive. */
const BEFORE_SECONDS = SPREAD_SECONDS + 0.06;
/** ε as a share of the sweep's full power. Outside the band, the inverse gives up rather than amplify noise. */
const REGULARISATION = { inside: 1e-4, outside: 0.25, riseOctaves: 0.3 };
/** How far past its own band a speaker is still used, by its crossover. */
const CROSSOVER_REACH = 2 ** CROSSOVER_REACH_OCTAVES;

export const framesBefore = (sampleRate: number): number => Math.round(BEFORE_SECONDS * sampleRate);

/** [bin][re, im]: X* / (|X|² + ε) for a driver's sweep X, with ε following the sweep's pink spectrum. */
export function inverseSweep(plan: SweepPlan, driver: number, placing: Placing, size: number): Float64Array {
  const sweep = new Float64Array(size);
  addSweep(sweep, plan, driver, placing);
  const spectrum = realFft(sweep, size);
  const { framesPerSecond } = placing;
  // By stationary phase, |X(f)|² = (A fs)² L / 4f.
  const powerAtOneHertz = ((plan.amplitude * framesPerSecond) ** 2 * sweepLaw(plan).riseSeconds) / 4;
  const lowHz = Math.max(plan.lowHz, plan.swept[driver].lowHz / CROSSOVER_REACH);
  const highHz = Math.min(plan.highHz, plan.swept[driver].highHz * CROSSOVER_REACH);
  const { inside, outside, riseOctaves } = REGULARISATION;
  for (let at = 0; at < spectrum.length; at += 2) {
    const hertz = Math.max(1, (at * framesPerSecond) / (2 * size));
    const beyond = Math.max(lowHz / hertz, hertz / highHz);
    const share =
      beyond > 1 ? inside * (outside / inside) ** smoothStep(Math.log2(beyond), 0, riseOctaves) : inside;
    const power = spectrum[at] ** 2 + spectrum[at + 1] ** 2;
    const scale = (1 + inside) / (power + (share * powerAtOneHertz) / hertz);
    spectrum[at] *= scale;
    spectrum[at + 1] *= -scale;
  }
  return spectrum;
}

/** The first `length` frames of each piece's circular convolution with `filter`, a spectrum. */
export function filterEach(pieces: Float32Array[], filter: Float64Array, length: number): Float32Array[] {
  const filtered = (piece: Float32Array): Float64Array => {
    const spectrum = realFft(piece, filter.length - 2);
    multiplySpectrum(spectrum, filter);
    return spectrum;
  };
  const results = pieces.map(() => new Float32Array(length));
  for (let at = 0; at < pieces.length; at += 2) {
    const spectra = pieces.slice(at, at + 2).map(filtered);
    const pair = inverseRealFftPair(spectra[0], spectra[spectra.length - 1]);
    for (const [part, result] of results.slice(at, at + 2).entries()) {
      for (let frame = 0; frame < length; frame++) result[frame] = pair[2 * frame + part];
    }
  }
  return results;
}

/**
 * [microphone][frame]: the responses to one sweep. Frame `framesBefore` is exactly the moment `placing.startFrame`,
 * fraction and all. Harmonics come out earlier than the response itself, and most wrap round past what is returned.
 */
export function deconvolve(
  plan: SweepPlan,
  driver: number,
  { sampleRate, channels }: Recording,
  { startFrame, framesPerSecond }: Placing,
): Float32Array[] {
  const before = framesBefore(sampleRate);
  const kept = before + Math.round((SPREAD_SECONDS + plan.responseSeconds) * sampleRate);
  const length = kept + Math.ceil(plan.sweepSeconds * framesPerSecond);
  const whole = Math.floor(startFrame);
  const placing = { startFrame: startFrame - whole, framesPerSecond };
  const pieces = channels.map((samples) => withoutOffset(excerpt(samples, whole - before, length), before));
  return filterEach(pieces, inverseSweep(plan, driver, placing, nextPowerOfTwo(length)), kept);
}

/** A recorder's constant offset would become a step at each end of the piece. */
function withoutOffset(piece: Float32Array, quietFrames: number): Float32Array {
  const quiet = piece.subarray(0, Math.floor(quietFrames / 4));
  const offset = quiet.reduce((sum, value) => sum + value, 0) / quiet.length;
  for (let frame = 0; frame < piece.length; frame++) piece[frame] -= offset;
  return piece;
}
