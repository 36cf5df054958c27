// What one ordinary microphone records of a plan's sweeps.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inverseRealFft, realFft } from "../src/math/fft.ts";
import { peakOf } from "../src/math/samples.ts";
import { dbToGain, nextPowerOfTwo, smoothStep } from "../src/math/scalar.ts";
import { addProduct, multiplySpectrum } from "../src/math/spectrum.ts";
import { type Recording, type SweepPlan, sweepSignals } from "../src/measure.ts";
import { seededRandom } from "./random.ts";
import { record, valueAt } from "./swept-room.ts";

/** The seed chooses the delay, the level and the clock, unless they are given. */
export interface TakeOptions {
  seed?: number;
  /** The recorder's. The plan's by default. */
  sampleRate?: number;
  delaySeconds?: number;
  driftPpm?: number;
  /** The sweeps' peak, relative to full scale. */
  peakDb?: number;
  /** The RMS of white noise, relative to that peak. −55 by default. */
  noiseDb?: number;
  /** What the microphone passes: 150 Hz to 7 kHz by default. */
  bandHz?: [number, number];
  /** [speaker][frame]: what plays in place of the plan's sweeps, such as those sweeps through filters. */
  signals?: Float32Array[];
  /** How much further the ear is from a speaker, at a moment of the plan. */
  furtherMetres?: (seconds: number, speaker: number) => number;
}

/** [bin][re, im]: fourth-order Butterworth edges, a resonance, and the recorder's guard against aliases. */
function microphone(size: number, rate: number, [lowHz, highHz]: number[], peakHz: number, topHz: number) {
  const spectrum = new Float64Array(size + 2);
  for (let bin = 1; bin <= size / 2; bin++) {
    const hertz = (bin * rate) / size;
    let [re, im] = [smoothStep(hertz, topHz, 0.85 * topHz), 0];
    // Times (1 − x² + j·damping·x), or its reciprocal.
    const section = (x: number, damping: number, isPole = true): void => {
      const [a, b] = [1 - x * x, damping * x];
      const [c, d] = isPole ? [a / (a * a + b * b), -b / (a * a + b * b)] : [a, b];
      [re, im] = [re * c - im * d, re * d + im * c];
    };
    for (const damping of [0.7654, 1.8478]) {
      section(-lowHz / hertz, damping);
      section(hertz / highHz, damping);
    }
    section(hertz / peakHz, 0.5);
    section(hertz / peakHz, 1, false);
    spectrum[2 * bin] = re;
    spectrum[2 * bin + 1] = im;
  }
  return spectrum;
}

/** A mono take through `responses`, which are [speaker] at the plan's rate. */
export function simulateTake(
  plan: SweepPlan,
  responses: Float32Array[],
  options: TakeOptions = {},
): Recording {
  const random = seededRandom(7919 * (options.seed ?? 1) + 13);
  const drawn = {
    delaySeconds: 0.05 + 0.6 * random(),
    driftPpm: 200 * random() - 100,
    peakDb: -6 - 18 * random(),
  };
  const { delaySeconds, driftPpm, peakDb, furtherMetres, ...rest } = { ...drawn, ...options };
  const {
    sampleRate = plan.sampleRate,
    noiseDb = -55,
    bandHz = [150, 7000],
    signals = sweepSignals(plan),
  } = rest;
  const frames = signals[0].length + responses[0].length;
  const size = nextPowerOfTwo(frames);
  const sum = new Float64Array(size + 2);
  for (const [speaker, signal] of signals.entries()) {
    const still = Float64Array.from(furtherMetres ? signal : []);
    const played = furtherMetres
      ? still.map((_, frame) =>
          valueAt(still, frame - (furtherMetres(frame / plan.sampleRate, speaker) / 343) * plan.sampleRate),
        )
      : signal;
    addProduct(sum, realFft(played, size), realFft(responses[speaker], size));
  }
  const topHz = Math.min(sampleRate, plan.sampleRate) / 2;
  multiplySpectrum(sum, microphone(size, plan.sampleRate, bandHz, 2000 + 3000 * random(), topHz));
  const heard = Float32Array.from(inverseRealFft(sum).subarray(0, frames));
  const path = [{ seconds: 0, gain: dbToGain(peakDb) / peakOf(heard) }];
  const [clean] = record(plan, [heard], [[path]], { sampleRate, driftPpm, delaySeconds }).channels;
  const noise = Math.sqrt(3) * dbToGain(peakDb + noiseDb);
  return { sampleRate, channels: [clean.map((value) => value + noise * (2 * random() - 1))] };
}

/** A gain control that acts above `belowPeakDb` under the recording's peak, and keeps that peak. */
export function compressed(
  { sampleRate, channels }: Recording,
  { ratio = 4, attackSeconds = 0.01, releaseSeconds = 1, belowPeakDb = 20 } = {},
): Recording {
  const [attack, release] = [attackSeconds, releaseSeconds].map(
    (time) => 1 - Math.exp(-1 / (time * sampleRate)),
  );
  const squeeze = (samples: Float32Array): Float32Array => {
    const peak = peakOf(samples);
    const threshold = peak * dbToGain(-belowPeakDb);
    let level = 0;
    const result = samples.map((value) => {
      level += (Math.abs(value) > level ? attack : release) * (Math.abs(value) - level);
      return value * Math.max(1, level / threshold) ** (1 / ratio - 1);
    });
    const gain = peak / peakOf(result);
    return result.map((value) => gain * value);
  };
  return { sampleRate, channels: channels.map(squeeze) };
}

/** Mono sounds, one after another. */
export function inTurn(sampleRate: number, ...sounds: Float32Array[]): Recording {
  const all = new Float32Array(sounds.reduce((frames, { length }) => frames + length, 0));
  let first = 0;
  for (const sound of sounds) {
    all.set(sound, first);
    first += sound.length;
  }
  return { sampleRate, channels: [all] };
}

/** As a phone would save it: AAC at 64 kbit/s and 44.1 kHz, in M4A. It needs ffmpeg. */
export function throughAac({ sampleRate, channels }: Recording): Recording {
  const folder = mkdtempSync(join(tmpdir(), "earfield-aac-"));
  const file = join(folder, "take.m4a");
  const ffmpeg = (args: string[], input?: Float32Array): Buffer =>
    execFileSync("ffmpeg", ["-v", "error", ...args], { input, maxBuffer: 2 ** 28 });
  try {
    ffmpeg([...`-f f32le -ar ${sampleRate} -i - -ar 44100 -c:a aac -b:a 64k`.split(" "), file], channels[0]);
    const bytes = new Uint8Array(ffmpeg(["-i", file, "-f", "f32le", "-"]));
    return { sampleRate: 44_100, channels: [new Float32Array(bytes.buffer)] };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
