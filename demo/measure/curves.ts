import FFT from "fft.js";

const STEPS_PER_OCTAVE = 12;
const WIDTH_OCTAVES = 1 / 6;

export const CURVE_FREQUENCIES_HZ = Array.from(
  { length: 8.5 * STEPS_PER_OCTAVE },
  (_, step) => 50 * 2 ** (step / STEPS_PER_OCTAVE),
);

/** The level at each of `CURVE_FREQUENCIES_HZ`, smoothed in power. Null above half the sample rate. */
export function levelCurveDb(response: Float32Array, sampleRate: number): (number | null)[] {
  const fft = new FFT(2 ** Math.ceil(Math.log2(Math.max(response.length, sampleRate / 4))));
  const padded = new Float64Array(fft.size);
  padded.set(response);
  /** [bin][re, im] */
  const bins = new Float64Array(2 * fft.size);
  fft.realTransform(bins, padded);
  return CURVE_FREQUENCIES_HZ.map((hertz) => {
    const [first, last] = [-0.5, 0.5].map((side) =>
      Math.round((hertz * 2 ** (side * WIDTH_OCTAVES) * fft.size) / sampleRate),
    );
    if (last >= fft.size / 2) return null;
    const power = bins.subarray(2 * first, 2 * last + 2).reduce((sum, part) => sum + part ** 2, 0);
    return 10 * Math.log10(power / (last - first + 1));
  });
}
