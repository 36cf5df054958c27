/** Input past these limits is refused before memory is taken for it. */
export const LIMITS = {
  minSampleRateHz: 16_000,
  maxSampleRateHz: 192_000,
  maxDrivers: 128,
  maxListeners: 8,
  maxDesignTaps: 65_536,
} as const;
