import { inverseRealFft, realFft } from "../../math/fft.ts";
import { clamp, nextPowerOfTwo, smoothStep } from "../../math/scalar.ts";
import { addScaled, multiplyByGains } from "../../math/spectrum.ts";
import { LOWEST_WINDOWED_HZ } from "../../rig/room-plan.ts";

/** The shortest window holds a head's own response. */
const SHORTEST_SECONDS = 0.002;
const STEPS_AN_OCTAVE = 2;
/** Parts of a window's length: it opens this far before the onset, and is flat for this long after it. */
const LEAD = 0.25;
const FLAT = 0.5;

/**
 * A frequency-dependent window (Karjalainen and Paatero 2001): at frequency f, only the `cycles` / f seconds after
 * the onset are kept. A late, high reflection changes its phase within a centimetre, and its inverse would pre-ring;
 * an early or low one holds around the seat, and can be cancelled. The result starts where `response` does.
 */
export function windowByFrequency(
  response: Float32Array,
  onsetTaps: number,
  sampleRate: number,
  cycles: number,
  longestSeconds = cycles / LOWEST_WINDOWED_HZ,
): Float32Array {
  const taps = Math.ceil(onsetTaps + longestSeconds * sampleRate);
  const size = nextPowerOfTwo(2 * taps);
  const steps = Math.ceil(STEPS_AN_OCTAVE * Math.log2(longestSeconds / SHORTEST_SECONDS));
  /** [bin]: which window it takes, from 0 for the longest. Between two, they are mixed. */
  const stepOfBin = Float64Array.from({ length: size / 2 + 1 }, (_, bin) => {
    const periods = (longestSeconds * bin * sampleRate) / size;
    return clamp(STEPS_AN_OCTAVE * Math.log2(periods / cycles), 0, steps);
  });
  const sum = new Float64Array(size + 2);
  for (let step = 0; step <= steps; step++) {
    const length = longestSeconds * sampleRate * 2 ** (-step / STEPS_AN_OCTAVE);
    const windowed = response.subarray(0, taps).map((value, tap) => {
      const part = (tap - onsetTaps) / length;
      return value * smoothStep(part, -LEAD, -LEAD / 2) * smoothStep(part, 1, FLAT);
    });
    const spectrum = realFft(windowed, size);
    multiplyByGains(
      spectrum,
      stepOfBin.map((own) => smoothStep(Math.abs(own - step), 1, 0)),
    );
    addScaled(sum, spectrum, 1);
  }
  return Float32Array.from(inverseRealFft(sum).subarray(0, taps));
}
