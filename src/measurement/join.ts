import { EarfieldError } from "../errors.ts";
import { fftGrid, writeDelay } from "../math/frequency-grid.ts";
import { nextPowerOfTwo } from "../math/scalar.ts";
import type { Measurement } from "./analyze-recording.ts";
import { filterEach } from "./deconvolve.ts";
import { lagBetween } from "./lag.ts";
import type { Verdict } from "./verdict.ts";

const LEAST_LIKENESS = 0.97;

/** The last microphone's responses, [driver]. */
const fixedOf = ({ responses }: Measurement): Float32Array[] => responses.map((row) => row[row.length - 1]);

/**
 * Puts measurements of the same drivers side by side, with one time origin. The last microphone of each is one that
 * never moved: it times the others, and is left out. `names` are for messages.
 */
export function joinMeasurements(parts: Measurement[], names: string[]): Measurement {
  const [first] = parts;
  const { sampleRate } = first;
  const lags = parts.map((part, at) => {
    if (part.sampleRate !== sampleRate)
      throw new EarfieldError(
        `${names[at]} and ${names[0]} differ in sample rate. Record them all at one rate.`,
      );
    const { lagFrames, likeness } = lagBetween(fixedOf(first), fixedOf(part));
    if (likeness >= LEAST_LIKENESS) return lagFrames;
    throw new EarfieldError(
      `The fixed microphone heard something else in ${names[at]} than in ${names[0]} (correlation ${likeness.toFixed(2)}). Check its channel, and that neither it nor the drivers moved.`,
    );
  });
  const delays = lags.map((lag) => Math.ceil(Math.max(...lags) - 1e-6) - lag);
  const length = Math.max(...parts.map((part, at) => Math.ceil(fixedOf(part)[0].length + delays[at])));
  const size = nextPowerOfTwo(length);
  const shifts = delays.map((frames) => {
    const spectrum = new Float64Array(size + 2);
    writeDelay(spectrum, fftGrid(size, sampleRate), frames / sampleRate);
    return spectrum;
  });
  const verdicts = parts.map(({ verdict }) => verdict);
  const graded = (grade: Verdict["grade"]): Verdict | undefined =>
    verdicts.find((verdict) => verdict.grade === grade);
  return {
    ...first,
    responses: first.responses.map((_, driver) =>
      parts.flatMap(({ responses }, at) => filterEach(responses[driver].slice(0, -1), shifts[at], length)),
    ),
    verdict: {
      grade: (graded("unusable") ?? graded("fair") ?? first.verdict).grade,
      signalToNoiseDb: Math.min(...verdicts.map(({ signalToNoiseDb }) => signalToNoiseDb)),
      peakDb: Math.max(...verdicts.map(({ peakDb }) => peakDb)),
      isClipped: verdicts.some(({ isClipped }) => isClipped),
      problems: [...new Set(verdicts.flatMap(({ problems }) => problems))],
    },
  };
}
