/** Input past these limits is refused before memory is taken for it. */
export const LIMITS = {
  minSampleRateHz: 16_000,
  maxSampleRateHz: 192_000,
  maxDrivers: 128,
  maxListeners: 8,
  maxDesignTaps: 65_536,
  /** All the samples in a SOFA file, once inflated: 256 MB as float32. */
  maxSofaSamples: 2 ** 26,
  maxSofaMeasurements: 200_000,
  maxSofaFileBytes: 2 ** 30,
} as const;
