/** What has to be worked out from all of a head's measurements at one distance. It survives JSON. */
export interface ShellSurvey {
  radiusMetres: number;
  /** One measurement for each distinct direction. */
  measurements: number[];
  /** [triangle][3]: the mesh over those directions. */
  corners: number[];
  /** [direction][left, right]: where each response starts, within its own taps. */
  onsetSeconds: number[];
  /** Brings the measured level to 0 dB where a head hardly changes the sound. */
  gain: number;
}

/** A measured head as plain data, so that it can be posted to a worker. */
export interface HrirSet {
  /** What to call this head in figures and messages. */
  name: string;
  sampleRate: number;
  tapCount: number;
  /** [measurement][x, y, z]: where the source stood, in metres, in the head's frame. Never the origin. */
  positions: Float64Array;
  /** [measurement][left, right][tap], at whatever level and leading delay they were measured. */
  responses: Float32Array;
  /** [measurement][left, right]: further delay of each response, in samples. May be fractional. */
  delaysSamples: Float64Array;
  /** Made at build time for the bundled head, because the first sound waits for it. Drop it with any change. */
  survey?: ShellSurvey[];
}
