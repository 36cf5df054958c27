import { inverseRealFft, realFft } from "../../math/fft.ts";
import { energyOf, excerpt, indices } from "../../math/samples.ts";
import { nextPowerOfTwo, smoothStep } from "../../math/scalar.ts";
import { addConjugateProduct } from "../../math/spectrum.ts";
import { faded } from "../lag.ts";

/** The centres of third octaves from 25 Hz to 20 kHz. */
export const THIRDS_HZ = indices(30).map((third) => 1000 * 2 ** ((third - 16) / 3));
export const HALF_THIRD = 2 ** (1 / 6);

/** A stretch of a response, as a spectrum that can be read by bands. */
export class Stretch {
  private readonly spectrum: Float64Array;
  private readonly stepHz: number;

  constructor(
    response: Float32Array,
    sampleRate: number,
    firstFrame: number,
    seconds: number,
    fadeSeconds: number,
  ) {
    const piece = excerpt(response, Math.round(firstFrame), Math.round(seconds * sampleRate));
    const size = nextPowerOfTwo(Math.max(piece.length, sampleRate / 25));
    this.spectrum = realFft(faded(piece, fadeSeconds * sampleRate), size);
    this.stepHz = sampleRate / size;
  }

  /** [bin][re, im] */
  private bins(lowHz: number, highHz: number): Float64Array {
    return this.spectrum.subarray(2 * Math.ceil(lowHz / this.stepHz), 2 * Math.ceil(highHz / this.stepHz));
  }

  energy(lowHz: number, highHz: number): number {
    return energyOf(this.bins(lowHz, highHz)) * this.stepHz;
  }

  /** [bin][re, im]: this* · other over a band. Both must be of one length. */
  private products(other: Stretch, lowHz: number, highHz: number): Float64Array {
    const product = new Float64Array(this.bins(lowHz, highHz).length);
    addConjugateProduct(product, this.bins(lowHz, highHz), other.bins(lowHz, highHz));
    return product;
  }

  /** 1 where the two have one shape over a band, and −1 where one is the other's negative. */
  likeness(other: Stretch, lowHz: number, highHz: number): number {
    const sum = this.products(other, lowHz, highHz).reduce(
      (all, value, at) => (at % 2 ? all : all + value),
      0,
    );
    return (sum * this.stepHz) / Math.sqrt(this.energy(lowHz, highHz) * other.energy(lowHz, highHz)) || 0;
  }

  /** How much later `other` is over a narrow band, if that is less than half a period. */
  lagSeconds(other: Stretch, lowHz: number, highHz: number): number {
    const sum = [0, 0];
    for (const [at, value] of this.products(other, lowHz, highHz).entries()) sum[at % 2] += value;
    return -Math.atan2(sum[1], sum[0]) / (Math.PI * (lowHz + highHz));
  }

  /** The mean of 2 (1 − cos φ), about φ², for the phase φ between the two, weighted by their magnitudes. */
  turnedShare(other: Stretch, lowHz: number, highHz: number): number {
    const product = this.products(other, lowHz, highHz);
    let [aligned, all] = [0, 0];
    for (let at = 0; at < product.length; at += 2) {
      aligned += product[at];
      all += Math.hypot(product[at], product[at + 1]);
    }
    return 2 * (1 - aligned / all);
  }
}

/** The magnitude of the analytic signal over 0.5 to 5 kHz, which no sign changes, with `steps` points to a frame. */
export function envelopeOf(piece: Float32Array, sampleRate: number, steps: number): Float64Array {
  const size = nextPowerOfTwo(piece.length);
  const spectrum = realFft(piece, size);
  const [inPhase, inQuadrature] = [0, 1].map(() => new Float64Array(steps * size + 2));
  const topHz = Math.min(7000, 0.48 * sampleRate);
  for (let at = 0; at < size; at += 2) {
    const hertz = (at * sampleRate) / (2 * size);
    const gain = smoothStep(hertz, 200, 1200) * smoothStep(hertz, topHz, 0.3 * topHz);
    inPhase[at] = gain * spectrum[at];
    inPhase[at + 1] = gain * spectrum[at + 1];
    inQuadrature[at] = inPhase[at + 1];
    inQuadrature[at + 1] = -inPhase[at];
  }
  const quadrature = inverseRealFft(inQuadrature);
  return inverseRealFft(inPhase).map((value, at) => Math.hypot(value, quadrature[at]));
}
