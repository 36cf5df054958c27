import type { Comparison, Side, Tuning } from "./search.ts";

const TONES = 64;
const RMS = 0.1;
const PULSES = 2;
const PULSE_SECONDS = 0.3;
const RAMP_SECONDS = 0.03;
const GAP_SECONDS = 0.1;
/** One candidate's pulses, and the silence that sets them apart from the other's. */
export const TURN_SECONDS = 1.1;

/** Evenly spread over the octaves, so that equal tones make pink noise. */
export const tonesOf = ([lowHz, highHz]: Comparison["bandHz"]): number[] =>
  Array.from({ length: TONES }, (_, at) => lowHz * (highHz / lowHz) ** ((at + 0.5) / TONES));

/** One turn of pulsed noise. Both candidates play the same samples, so that chance cannot make one louder. */
export function pulsedNoise(
  bandHz: Comparison["bandHz"],
  sampleRate: number,
  random: () => number = Math.random,
): Float32Array<ArrayBuffer> {
  const pulse = new Float32Array(Math.round(PULSE_SECONDS * sampleRate));
  for (const hz of tonesOf(bandHz)) {
    const phase = 2 * Math.PI * random();
    for (let frame = 0; frame < pulse.length; frame++)
      pulse[frame] += Math.sin((2 * Math.PI * hz * frame) / sampleRate + phase);
  }
  const shaped = pulse.map((sample, frame) => {
    const ramp = Math.min(1, Math.min(frame, pulse.length - 1 - frame) / (RAMP_SECONDS * sampleRate));
    return sample * RMS * Math.sqrt(2 / TONES) * Math.sin((Math.PI / 2) * ramp) ** 2;
  });
  const turn = new Float32Array(Math.round(TURN_SECONDS * sampleRate));
  for (let at = 0; at < PULSES; at++)
    turn.set(shaped, Math.round(at * (PULSE_SECONDS + GAP_SECONDS) * sampleRate));
  return turn;
}

/** The ear that the noise is meant for, among all the listeners' ears. */
export const loudEarOf = (listener: number, quietEar: Side): number =>
  2 * listener + (quietEar === "left" ? 1 : 0);

interface Filters {
  inputs: number;
  outputs: number;
  sampleRate: number;
  taps: readonly Float32Array[];
}

/** A modelled room, as `computeResponse` gives it. */
interface Response {
  frequencies: readonly number[];
  /** [frequency][ear][driver] as [re, im]. */
  plant: [number, number][][][];
}

/** The RMS gain to `ear` from the input that is meant for `loudEar`. The filters must have no wiring. */
export function gainToEar(
  filters: Filters,
  { frequencies, plant }: Response,
  loudEar: number,
  ear = loudEar,
): number {
  const { inputs, outputs, sampleRate, taps } = filters;
  const powers = frequencies.map((hz, bin) => {
    const [turnRe, turnIm] = [
      Math.cos((2 * Math.PI * hz) / sampleRate),
      -Math.sin((2 * Math.PI * hz) / sampleRate),
    ];
    let [sumRe, sumIm] = [0, 0];
    plant[bin][ear].forEach(([pathRe, pathIm], driver) => {
      const filter = taps[(loudEar % inputs) * outputs + driver];
      let [re, im] = [0, 0];
      // Horner's rule in e^(−jω).
      for (let tap = filter.length - 1; tap >= 0; tap--) {
        const nextRe = re * turnRe - im * turnIm + filter[tap];
        im = re * turnIm + im * turnRe;
        re = nextRe;
      }
      sumRe += re * pathRe - im * pathIm;
      sumIm += re * pathIm + im * pathRe;
    });
    return sumRe ** 2 + sumIm ** 2;
  });
  return Math.sqrt(powers.reduce((sum, power) => sum + power) / powers.length);
}

/** Turns the louder candidate down to the other. Neither is ever turned up. */
export const matchingGains = (gains: readonly number[]): number[] =>
  gains.map((gain) => Math.min(...gains) / gain || 1);

/** The head on which loudness is matched. It favours neither candidate. */
export const midway = ([first, second]: Comparison["pair"]): Tuning => ({
  headSize: (first.headSize + second.headSize) / 2,
  centring: (first.centring + second.centring) / 2,
  strength: (first.strength + second.strength) / 2,
});

export const withTuning = <Rig extends { listeners: readonly object[] }>(
  rig: Rig,
  listener: number,
  tuning: Tuning | undefined,
): Rig => ({
  ...rig,
  listeners: rig.listeners.map((one, at) => (at === listener ? { ...one, tuning } : one)),
});

/** A trial is judged by the depth of its null, which a tolerance would fill in. */
export const forTrials = <Rig extends { design: object }>(rig: Rig): Rig => ({
  ...rig,
  design: { ...rig.design, toleranceMetres: 0 },
});
