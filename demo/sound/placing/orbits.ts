/**
 * Where each instrument begins, and how fast it circles. The piece opens with the shaker alone, passing close by the
 * left ear, and then the harp alone, passing close by the right.
 */
export const ORBITS = [
  { azimuth: -145, distance: 0.3, degreesPerSecond: 15 },
  { azimuth: -35, distance: 1.1, degreesPerSecond: 30 },
  { azimuth: 10, distance: 1.5, degreesPerSecond: 8 },
  { azimuth: 115, distance: 0.3, degreesPerSecond: -20 },
] as const;
