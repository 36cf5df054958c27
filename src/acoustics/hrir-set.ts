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
}
