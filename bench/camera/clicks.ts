// Finds clicks and dropouts in the recording of one tone, whose level and phase may drift as a head moves.
import { soundingStretches } from "../../e2e/support/lateness.ts";

/** Of the tone's peak, so −40 dB. */
const CLICK_HEIGHT = 0.01;
/** Breaks that are closer together are heard as one. */
const ONE_CLICK_SECONDS = 0.02;

export interface Breaks {
  /** When each break in the waveform began. The edges of a dropout are among them. */
  clickSeconds: number[];
  /** Runs of silence on every channel. */
  dropouts: number;
  /** The largest break, as a fraction of the tone's peak. */
  largest: number;
}

/** A sinusoid obeys x[n] = 2 cos(ω) x[n − 1] − x[n − 2] at any level and phase. What is left over is a break. */
export function findBreaks(sound: Float32Array[], toneHz: number, sampleRate: number): Breaks {
  const twiceCosine = 2 * Math.cos((2 * Math.PI * toneHz) / sampleRate);
  const meanSquare = (samples: Float32Array): number =>
    samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length;
  const tonePeak = Math.sqrt(2 * Math.max(...sound.map(meanSquare)));
  if (!(tonePeak > 0)) throw new Error("The recording holds no tone.");
  const clickSeconds: number[] = [];
  let largest = 0;
  let lastBreak = Number.NEGATIVE_INFINITY;
  for (let frame = 2; frame < sound[0].length; frame++) {
    for (const samples of sound) {
      const height =
        Math.abs(samples[frame] - twiceCosine * samples[frame - 1] + samples[frame - 2]) / tonePeak;
      largest = Math.max(largest, height);
      if (height < CLICK_HEIGHT) continue;
      if (frame - lastBreak > ONE_CLICK_SECONDS * sampleRate) clickSeconds.push(frame / sampleRate);
      lastBreak = frame;
    }
  }
  return { clickSeconds, dropouts: soundingStretches(sound).length - 1, largest };
}

/** Plants each kind of fault in copies of one second of `sound`, and throws unless every one is found. */
export function proveOnPlantedFaults(sound: Float32Array[], toneHz: number, sampleRate: number): void {
  const at = sampleRate / 2;
  const isFoundAt = ({ clickSeconds }: Breaks): boolean =>
    clickSeconds.some((seconds) => Math.abs(seconds * sampleRate - at) < 3);
  const second = (index: number): Float32Array[] =>
    sound.map((samples) => samples.slice(index * sampleRate, (index + 1) * sampleRate));
  let clean = 0;
  for (; findBreaks(second(clean), toneHz, sampleRate).clickSeconds.length > 0; clean++) {
    if ((clean + 2) * sampleRate > sound[0].length) throw new Error("No second is free of clicks.");
  }
  const peak = Math.max(...second(clean).map((samples) => samples.reduce((a, b) => Math.max(a, b))));
  const faults: Record<string, (samples: Float32Array) => void> = {
    "sample that is wrong by 1%": (samples) => samples.fill(samples[at] + 0.01 * peak, at, at + 1),
    "silent block": (samples) => samples.fill(0, at, at + 128),
    "lost block": (samples) => samples.copyWithin(at, at + 128),
  };
  for (const [name, plant] of Object.entries(faults)) {
    const damaged = second(clean);
    damaged.forEach(plant);
    const breaks = findBreaks(damaged, toneHz, sampleRate);
    if (!isFoundAt(breaks) || breaks.dropouts !== (name === "silent block" ? 1 : 0)) {
      throw new Error(`A planted ${name} was not found.`);
    }
  }
}
