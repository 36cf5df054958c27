import { energyOf, peakOf } from "../math/samples.ts";
import type { Placing, Recording } from "./deconvolve.ts";
import type { SweepPlan } from "./plan.ts";
import { fullLevelSeconds } from "./sweep.ts";

const SIXTEEN_BIT_STEP = 2 ** -15;
/** A copy differs from its original by less than this share of its energy; two ears never come so close. */
const COPY_RESIDUE = 1e-4;
const BLOCK_SECONDS = 0.004;
const NEIGHBOUR_BLOCKS = 8;
const CLICK_PROMINENCE = 30;
/** A click that holds less than this share of a block of the sweep does no harm. */
const CLICK_SHARE = 1e-4;
const GAP_SECONDS = 0.001;
const CODEC_OVERSHOOT = 1.4;
const SQUARED = { blockSeconds: 0.005, meanOverRms: 0.925, leastBlocks: 4 };

/** Clipped means held at full scale, or cut flat at any level, as when the file was turned down afterwards. */
export function peakLevel(samples: Float32Array): { peak: number; isClipped: boolean } {
  const peak = peakOf(samples);
  const corner = Math.max(0.002 * peak, 8 * SIXTEEN_BIT_STEP);
  let [atFullScale, flatTops] = [0, 0];
  for (let frame = 1; frame < samples.length - 2; frame++) {
    const value = samples[frame];
    if (Math.abs(value) < 0.98 * peak) continue;
    if (Math.abs(value) >= 0.999) atFullScale++;
    const isFlat = value === samples[frame + 1] && value === samples[frame + 2];
    if (isFlat && Math.abs(value - samples[frame - 1]) > corner) flatTops++;
  }
  // A float recording may pass full scale unharmed.
  return { peak, isClipped: flatTops >= 3 || (atFullScale >= 3 && peak <= 1.0001) };
}

/** A tone's mean magnitude is 0.90 of its RMS, and a clipped one's is more, even after a codec has rounded its corners. */
export function isSquaredOff(samples: Float32Array, sampleRate: number): boolean {
  const { blockSeconds, meanOverRms, leastBlocks } = SQUARED;
  const [frames, loud] = [Math.round(blockSeconds * sampleRate), 0.5 * peakOf(samples)];
  let squared = 0;
  for (let first = 0; first + frames <= samples.length; first += frames) {
    const block = samples.subarray(first, first + frames);
    if (peakOf(block) <= loud) continue;
    const magnitudes = block.reduce((sum, value) => sum + Math.abs(value), 0);
    if (magnitudes < meanOverRms * Math.sqrt(frames * energyOf(block))) continue;
    // Part of one slow cycle may have any shape, and so may the few samples of a quick one.
    const crossings = block.filter((value, frame) => value * block[frame - 1] < 0).length;
    if (crossings >= 4 && crossings < frames / 4) squared++;
  }
  return squared >= leastBlocks;
}

/**
 * A codec drops the harmonics of clipped treble, and leaves only peaks that crowd around full scale. An unharmed
 * float recording can do that too, so it is no proof.
 */
export function crowdsFullScale(samples: Float32Array, sampleRate: number): boolean {
  const frames = Math.round(SQUARED.blockSeconds * sampleRate);
  const peaks = Array.from({ length: Math.floor(samples.length / frames) }, (_, block) =>
    peakOf(samples.subarray(block * frames, (block + 1) * frames)),
  );
  return (
    peakOf(peaks) < CODEC_OVERSHOOT && peaks.filter((peak) => peak >= 0.95).length >= 3 * SQUARED.leastBlocks
  );
}

/** The first two channels that are one signal, at whatever gains. */
export function findCopies(channels: Float32Array[]): [number, number] | undefined {
  const stride = Math.ceil(channels[0].length / 20_000);
  // Differences, so that a shared offset or hum does not count.
  const slopes = channels.map((samples) =>
    Float32Array.from(
      { length: Math.floor((samples.length - 1) / stride) },
      (_, at) => samples[at * stride + 1] - samples[at * stride],
    ),
  );
  const energies = slopes.map(energyOf);
  for (let second = 1; second < slopes.length; second++) {
    for (let first = 0; first < second; first++) {
      const [a, b] = [slopes[first], slopes[second]];
      let product = 0;
      for (let at = 0; at < a.length; at++) product += a[at] * b[at];
      if (product ** 2 > (1 - COPY_RESIDUE) * energies[first] * energies[second]) return [first, second];
    }
  }
  return undefined;
}

/** Where digital silence interrupts sound, as when a buffer was not filled in time. */
function findGap(samples: Float32Array, leastFrames: number): number | undefined {
  const loud = Math.max(0.05 * Math.sqrt(energyOf(samples) / samples.length), 8 * SIXTEEN_BIT_STEP);
  const isLoud = (from: number): boolean =>
    samples.subarray(Math.max(0, from), Math.max(0, from + 8)).some((value) => Math.abs(value) > loud);
  for (let frame = 0, run = 0; frame < samples.length; frame++) {
    if (samples[frame] === 0) run++;
    else if (run >= leastFrames && (isLoud(frame - run - 8) || isLoud(frame))) return frame - run;
    else run = 0;
  }
  return undefined;
}

/** A tone obeys x[n−1] + x[n+1] = c·x[n]. This finds a block that strays from that far more than those around it. */
function findClick(samples: Float32Array, blockFrames: number): number | undefined {
  const strays = new Float64Array(Math.max(0, Math.floor((samples.length - 2) / blockFrames))).map(
    (_, block) => {
      let [own, around, product] = [0, 0, 0];
      for (let frame = block * blockFrames + 1; frame <= (block + 1) * blockFrames; frame++) {
        const sum = samples[frame - 1] + samples[frame + 1];
        own += samples[frame] ** 2;
        around += sum * sum;
        product += sum * samples[frame];
      }
      return own > 0 ? around - product ** 2 / own : 0;
    },
  );
  const least = (CLICK_SHARE * energyOf(samples)) / strays.length;
  const usual = (from: number): number =>
    strays.slice(from, from + NEIGHBOUR_BLOCKS).sort()[NEIGHBOUR_BLOCKS >> 1];
  for (let block = NEIGHBOUR_BLOCKS; block < strays.length - NEIGHBOUR_BLOCKS; block++) {
    if (strays[block] <= least) continue;
    const around = Math.max(usual(block - NEIGHBOUR_BLOCKS), usual(block + 1));
    if (strays[block] > CLICK_PROMINENCE * around) return block * blockFrames;
  }
  return undefined;
}

export interface Glitch {
  kind: "gap" | "click";
  driver: number;
  /** From the start of the recording. */
  seconds: number;
}

/** The worst interruption of one sweep, in one microphone. `placing` is where its sound arrives. */
export function findGlitch(
  plan: SweepPlan,
  driver: number,
  { sampleRate, channels }: Recording,
  microphone: number,
  { startFrame, framesPerSecond }: Placing,
): Glitch | undefined {
  const [from, to] = fullLevelSeconds(plan, driver).map((seconds) =>
    Math.max(0, Math.round(startFrame + seconds * framesPerSecond)),
  );
  const samples = channels[microphone].subarray(from, to);
  const gap = findGap(samples, GAP_SECONDS * sampleRate);
  const frame = gap ?? findClick(samples, Math.round(BLOCK_SECONDS * sampleRate));
  if (frame === undefined) return undefined;
  return { kind: gap === undefined ? "click" : "gap", driver, seconds: (from + frame) / sampleRate };
}
