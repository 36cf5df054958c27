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
  [12.8, 39.4, 48.7, 53.7, 55.5, 57.8, 58.6, 88.9, 89.3, 90, 90, 90, 90, 90, 90, 90, 90],
  [
    127.9, 316.8, 32.3, 189.3, 242, 97.9, 147.2, 287.4, 11.4, 50.9, 86.1, 121.5, 149.7, 177.2, 208.7, 244.1,
    331.8,
  ],
);
