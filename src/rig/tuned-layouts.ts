import type { DriverPlace } from "./cup-geometry.ts";

// What `earfield layout` finds for the cups of rise-9 and rise-17, with its defaults.
// People build from these: never move one.

const placesOf = (polars: number[], angles: number[]): DriverPlace[] =>
  polars.map((polar, driver) => ({ polar, angle: angles[driver] }));

export const TUNED_9 = placesOf(
  [30.3, 32.4, 80.4, 81.4, 82.6, 83, 83.8, 85.3, 90],
  [102.5, 265.6, 190.8, 340.2, 289.8, 38.1, 138, 239.1, 94.6],
);

export const TUNED_17 = placesOf(
  [21.3, 39.7, 52.6, 53.1, 56.7, 61.7, 62.1, 90, 90, 90, 90, 90, 90, 90, 90, 90, 90],
  [
    133, 332.9, 55.2, 261.2, 200.6, 108, 154.5, 6.7, 47.7, 84.1, 114.4, 142.5, 172.1, 205.6, 241.3, 280.4,
    323.8,
  ],
);
