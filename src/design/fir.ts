import type { FilterMatrix } from "../dsp/filter-matrix.ts";
import { addMagnitudes, inverseRealFft, inverseRealFftPair, realFft } from "../math/fft.ts";
import { nextPowerOfTwo } from "../math/scalar.ts";
import { TransferMatrix } from "../math/transfer-matrix.ts";

export interface FirLayout {
  sampleRate: number;
  tapCount: number;
  /** The modelling delay: how much of each filter comes before its main peak. */
  delayFrames: number;
  /** The window's two edges. By default, 40% of each side of the peak. */
  fadeFrames?: [rise: number, fall: number];
}

/** Flat around the peak, with a raised-cosine edge at each end so that truncation does not ripple. */
function taper({ tapCount, delayFrames, fadeFrames }: FirLayout): Float64Array {
  const [riseFrames, fallFrames] = fadeFrames ?? [0.4 * delayFrames, 0.4 * (tapCount - delayFrames)];
  const edge = (progress: number): number => Math.sin((Math.PI / 2) * Math.min(1, progress)) ** 2;
  return Float64Array.from(
    { length: tapCount },
    (_, tap) => edge((tap + 0.5) / riseFrames) * edge((tapCount - tap - 0.5) / fallFrames),
  );
}

/** Cuts two filters from `pair`, one period of [frame][first, second], with frame 0 moved to `delayFrames`. */
function cutPair(
  pair: Float64Array,
  window: Float64Array,
  delayFrames: number,
  gain: number,
  first: Float32Array,
  second: Float32Array,
): void {
  const wrap = (pair.length >> 1) - 1;
  const start = (wrap + 1 - delayFrames) | 0;
  for (let tap = 0; tap < window.length; tap++) {
    const at = ((start + tap) & wrap) << 1;
    const weight = window[tap] * gain;
    first[tap] = pair[at] * weight;
    second[tap] = pair[at + 1] * weight;
  }
}

/** Returns a function that turns spectra (outputs × inputs, on an FFT grid, with no bulk delay) into causal filters. */
export function createFirMaker(layout: FirLayout): (spectra: TransferMatrix, gain: number) => FilterMatrix {
  const { sampleRate, tapCount, delayFrames } = layout;
  const window = taper(layout);
  return (spectra, gain) => {
    const { rows: outputs, columns: inputs } = spectra;
    const spectrumOf = (path: number): Float64Array =>
      spectra.path(path % outputs, Math.floor(path / outputs));
    // One allocation, because many small ones would cost as much as the transforms.
    const all = new Float32Array(inputs * outputs * tapCount);
    const taps: Float32Array[] = [];
    for (let start = 0; start < all.length; start += tapCount)
      taps.push(all.subarray(start, start + tapCount));
    for (let path = 0; path < taps.length; path += 2) {
      const partner = Math.min(path + 1, taps.length - 1);
      const pair = inverseRealFftPair(spectrumOf(path), spectrumOf(partner));
      cutPair(pair, window, delayFrames, gain, taps[path], taps[partner]);
    }
    return { inputs, outputs, sampleRate, taps };
  };
}

/** The spectra (outputs × inputs) of finished filters. */
export function spectraOf({ inputs, outputs, taps }: FilterMatrix, fftSize: number): TransferMatrix {
  const spectra = new TransferMatrix(outputs, inputs, fftSize / 2 + 1);
  taps.forEach((response, path) => {
    spectra.path(path % outputs, Math.floor(path / outputs)).set(realFft(response, fftSize));
  });
  return spectra;
}

/** The largest steady drive of any output when every input is at full scale, between the design's bins too. */
export function peakGain({ inputs, outputs, taps }: FilterMatrix, oversampling = 8): number {
  const fftSize = oversampling * nextPowerOfTwo(taps[0].length);
  let peak = 0;
  for (let output = 0; output < outputs; output++) {
    const drive = new Float64Array(fftSize / 2 + 1);
    for (let input = 0; input < inputs; input += 2)
      addMagnitudes(drive, taps[input * outputs + output], taps[(input + 1) * outputs + output] ?? []);
    for (let bin = 0; bin < drive.length; bin++) peak = Math.max(peak, drive[bin]);
  }
  return peak;
}

/** The one matrix that does what `first` and then `second` do. */
export function inSeries(first: FilterMatrix, second: FilterMatrix): FilterMatrix {
  const tapCount = first.taps[0].length + second.taps[0].length - 1;
  const fftSize = nextPowerOfTwo(tapCount);
  const product = spectraOf(second, fftSize).times(spectraOf(first, fftSize));
  const { outputs } = second;
  const taps = Array.from({ length: first.inputs * outputs }, (_, path) =>
    Float32Array.from(
      inverseRealFft(product.path(path % outputs, Math.floor(path / outputs))).subarray(0, tapCount),
    ),
  );
  return { inputs: first.inputs, outputs, sampleRate: second.sampleRate, taps };
}
