/** One FIR filter from every input to every output. */
export interface FilterMatrix {
  inputs: number;
  outputs: number;
  /** Hertz. */
  sampleRate: number;
  /** `taps[input * outputs + output]` is the impulse response of that path. */
  taps: Float32Array[];
}
