import { inverseRealFft, realFft } from "../math/fft.ts";
import { energyOf } from "../math/samples.ts";
import { nextPowerOfTwo, smoothStep } from "../math/scalar.ts";
import { addConjugateProduct } from "../math/spectrum.ts";

/** Shares of the sample rate at which the comparison is closed and open: above it, a poor resampler leaves aliases. */
const COMPARED_BAND = [0.35, 0.25] as const;

/** A piece of a response that fades in and out, each over `fadeFrames`. */
export function faded(piece: Float32Array, fadeFrames: number): Float32Array {
  return piece.map(
    (value, frame) =>
      value * smoothStep(frame, 0, fadeFrames) * smoothStep(frame, piece.length, piece.length - fadeFrames),
  );
}

/**
 * How many frames later `second` is than `first`, both [microphone][frame]: the peak of their band-limited
 * cross-correlation, refined by Newton's method. `likeness` is that peak, 1 for the same shape.
 */
export function lagBetween(
  first: Float32Array[],
  second: Float32Array[],
): { lagFrames: number; likeness: number } {
  const size = nextPowerOfTwo(first[0].length + second[0].length);
  const cross = new Float64Array(size + 2);
  const energies = [0, 0];
  first.forEach((samples, microphone) => {
    const [a, b] = [samples, second[microphone]].map((piece, which) => {
      const spectrum = realFft(piece, size).map(
        (value, at) => value * smoothStep((at >> 1) / size, ...COMPARED_BAND),
      );
      energies[which] += energyOf(spectrum);
      return spectrum;
    });
    addConjugateProduct(cross, a, b);
  });
  // Four points to a frame, since a bright response's true peak may lie between two lower samples.
  const padded = new Float64Array(4 * size + 2);
  padded.set(cross);
  const correlation = inverseRealFft(padded);
  const peak = correlation.indexOf(correlation.reduce((a, b) => Math.max(a, b)));
  let lagFrames = peak / 4 - (peak > 2 * size ? size : 0);
  let height = 0;
  for (let step = 0; step < 3; step++) {
    let [slope, curvature] = [0, 0];
    height = 0;
    for (let at = 2; at < size; at += 2) {
      const omega = (Math.PI * at) / size;
      const [cosine, sine] = [Math.cos(omega * lagFrames), Math.sin(omega * lagFrames)];
      const re = cross[at] * cosine - cross[at + 1] * sine;
      height += re;
      slope -= omega * (cross[at] * sine + cross[at + 1] * cosine);
      curvature += omega * omega * re;
    }
    if (curvature > 0) lagFrames += slope / curvature;
  }
  return { lagFrames, likeness: height / Math.sqrt(energies[0] * energies[1]) || 0 };
}
