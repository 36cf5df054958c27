import type { Mesh } from "./face-networks.ts";
import { lumaOf, meanColour, type Picture } from "./picture.ts";

/** A few numbers that tell the people in one room apart. One person varies by about 1 in each. */
export type Appearance = number[];

/** Face Mesh's landmarks. */
const SKIN = [151, 9, 197, 5, 50, 280, 101, 330];
const FEATURES = { brows: [105, 334, 66, 296], lips: [0, 17], chin: [199, 175] };
/** Keeps the ratios of nearly black pixels, which are mostly grain, near 1. */
const FLOOR = 0.01;

/** Ratios, so that the camera's exposure does not matter. */
export function appearanceOf(picture: Picture, mesh: Mesh, frameLuma: number): Appearance {
  const colourAt = (points: number[]): number[] => {
    const colours = points.map((point) =>
      meanColour(picture, mesh.landmarks[3 * point], mesh.landmarks[3 * point + 1], mesh.region.side / 12),
    );
    return [0, 1, 2].map((band) =>
      colours.reduce((sum, colour) => sum + colour[band] / points.length, FLOOR),
    );
  };
  const skin = colourAt(SKIN);
  const [red, green, blue] = skin;
  return [
    Math.log(red / green) / 0.08,
    Math.log(blue / green) / 0.08,
    Math.log(lumaOf(skin) / (frameLuma + FLOOR)) / 0.2,
    ...Object.values(FEATURES).map((points) => Math.log(lumaOf(colourAt(points)) / lumaOf(skin)) / 0.3),
  ];
}

export const unlikeness = (a: Appearance, b: Appearance): number =>
  Math.hypot(...a.map((value, index) => value - b[index]));
