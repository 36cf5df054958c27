import type { SweepPlan } from "../src/measure.ts";
import { seededRandom } from "./random.ts";

/** Sound that arrives once. A path is a list of them, so its spectrum has a closed form. */
export interface Echo {
  seconds: number;
  gain: number;
}

/** [driver][microphone]: a direct sound after `flightSeconds`, and echoes that die away over 30 ms. */
export function echoPaths(flightSeconds: number[][], seed: number, echoes = 4): Echo[][][] {
  const random = seededRandom(seed);
  return flightSeconds.map((row) =>
    row.map((seconds) => {
      const gain = 0.5 * (Math.min(...row) === seconds ? 1 : 0.5);
      const later = Array.from({ length: echoes }, () => 0.002 + 0.028 * random());
      return [
        { seconds, gain },
        ...later.map((after) => ({ seconds: seconds + after, gain: 0.4 * gain * (random() - 0.5) })),
      ];
    }),
  );
}

export interface Recorder {
  sampleRate: number;
  driftPpm?: number;
  /** When the player starts, by the recorder's clock. */
  delaySeconds?: number;
  /** The peak of uniform noise. */
  noise?: number;
}

const SINC_REACH = 16;
const SINC_STEPS = 512;
/** [step]: a sinc under a four-term Blackman–Harris window, from 0 to its reach. */
const SINC = Float64Array.from({ length: SINC_REACH * SINC_STEPS + 2 }, (_, step) => {
  const x = (Math.PI * step) / SINC_STEPS;
  const turn = x / SINC_REACH;
  const window =
    0.35875 + 0.48829 * Math.cos(turn) + 0.14128 * Math.cos(2 * turn) + 0.01168 * Math.cos(3 * turn);
  return step === 0 ? 1 : (window * Math.sin(x)) / x;
});

export function valueAt(samples: Float64Array, position: number): number {
  const whole = Math.floor(position);
  let sum = 0;
  const last = Math.min(samples.length - 1, whole + SINC_REACH);
  for (let frame = Math.max(0, whole - SINC_REACH + 1); frame <= last; frame++) {
    const step = Math.abs(frame - position) * SINC_STEPS;
    const at = Math.floor(step);
    sum += samples[frame] * (SINC[at] + (step - at) * (SINC[at + 1] - SINC[at]));
  }
  return sum;
}

/**
 * What microphones hear of `signals`, by direct convolution and sinc interpolation, with no FFT. Echoes fall on
 * whole frames of the player: see `onFrames`.
 */
export function record(
  { sampleRate: playerRate }: Pick<SweepPlan, "sampleRate">,
  signals: Float32Array[],
  paths: Echo[][][],
  { sampleRate, driftPpm = 0, delaySeconds = 0, noise = 0 }: Recorder,
): { sampleRate: number; channels: Float32Array[] } {
  const random = seededRandom(9);
  const step = playerRate / (sampleRate * (1 + 1e-6 * driftPpm));
  const delayFrames = delaySeconds * sampleRate;
  const channels = paths[0].map((_, microphone) => {
    const heard = new Float64Array(signals[0].length);
    for (const [driver, signal] of signals.entries()) {
      for (const { seconds, gain } of paths[driver][microphone]) {
        const lag = Math.round(seconds * playerRate);
        for (let frame = lag; frame < heard.length; frame++) heard[frame] += gain * signal[frame - lag];
      }
    }
    const isPlain = step === 1 && Number.isInteger(delayFrames);
    return new Float32Array(Math.ceil(delayFrames + heard.length / step)).map((_, frame) => {
      const position = (frame - delayFrames) * step;
      return (isPlain ? (heard[position] ?? 0) : valueAt(heard, position)) + noise * (2 * random() - 1);
    });
  });
  return { sampleRate, channels };
}

export const onFrames = (paths: Echo[][][], sampleRate: number): Echo[][][] =>
  paths.map((row) =>
    row.map((path) =>
      path.map(({ seconds, gain }) => ({ gain, seconds: Math.round(seconds * sampleRate) / sampleRate })),
    ),
  );

function transfer(path: Iterable<Echo>, hertz: number): [number, number] {
  let [re, im] = [0, 0];
  for (const { seconds, gain } of path) {
    re += gain * Math.cos(2 * Math.PI * hertz * seconds);
    im -= gain * Math.sin(2 * Math.PI * hertz * seconds);
  }
  return [re, im];
}

/**
 * The worst path's complex error over `frequenciesHz` (in rising order, closely spaced at first), and the spread of
 * the paths' delays in frames. One delay, common to all paths, is fitted and forgiven; no gain is.
 * `magnitudes` is [path][frequency].
 */
export function compareWithPaths(
  { sampleRate, responses, driftPpm }: { sampleRate: number; responses: Float32Array[][]; driftPpm: number },
  paths: Echo[][][],
  frequenciesHz: number[],
): { errorDb: number; timingFrames: number; magnitudes: { found: number; wanted: number }[][] } {
  const rate = sampleRate * (1 + 1e-6 * driftPpm);
  const first = responses[0][0].map(Math.abs);
  const rough = first.indexOf(first.reduce((a, b) => Math.max(a, b))) / rate - paths[0][0][0].seconds;
  const pairs = responses.flatMap((row, driver) =>
    row.map((response, microphone) => {
      const taps = Array.from(response, (gain, frame) => ({ gain, seconds: frame / rate - rough }));
      return frequenciesHz.map((hertz) => {
        const [[a, b], [c, d]] = [transfer(taps, hertz), transfer(paths[driver][microphone], hertz)];
        const phase = Math.atan2(b * c - a * d, a * c + b * d);
        return { omega: 2 * Math.PI * hertz, found: Math.hypot(a, b), wanted: Math.hypot(c, d), phase };
      });
    }),
  );
  const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
  const delays = pairs.map(
    (bins) =>
      -sum(bins.map(({ omega, wanted, phase }) => omega * phase * wanted ** 2)) /
      sum(bins.map(({ omega, wanted }) => (omega * wanted) ** 2)),
  );
  const common = sum(delays) / delays.length;
  const errors = pairs.map(
    (bins) =>
      sum(
        bins.map(
          ({ omega, found, wanted, phase }) =>
            found ** 2 + wanted ** 2 - 2 * found * wanted * Math.cos(phase + omega * common),
        ),
      ) / sum(bins.map(({ wanted }) => wanted ** 2)),
  );
  return {
    errorDb: 10 * Math.log10(Math.max(...errors)),
    timingFrames: (Math.max(...delays) - Math.min(...delays)) * rate,
    magnitudes: pairs,
  };
}
