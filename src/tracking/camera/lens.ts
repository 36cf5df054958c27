// Focal lengths are in units of the picture's short side, which cropping a wide sensor to 4:3 leaves alone.
import { toDegrees, toRadians } from "../../geometry/vector.ts";
import { FACE_SIZE } from "./face-shape.ts";
import type { SeenFrame } from "./seen-face.ts";

export type FrameSize = Pick<SeenFrame, "widthPixels" | "heightPixels">;

export const shortSidePixels = (frame: FrameSize): number => Math.min(frame.widthPixels, frame.heightPixels);

/** The angle on a webcam's box is that of its whole 16:9 sensor. */
function halfDiagonal(frame: FrameSize): number {
  const aspect = Math.max(frame.widthPixels, frame.heightPixels) / shortSidePixels(frame);
  return Math.hypot(Math.max(aspect, 16 / 9), 1) / 2;
}

export const focalOfDiagonal = (diagonalDeg: number, frame: FrameSize): number =>
  halfDiagonal(frame) / Math.tan(toRadians(diagonalDeg / 2));

export const diagonalOfFocal = (focal: number, frame: FrameSize): number =>
  2 * toDegrees(Math.atan(halfDiagonal(frame) / focal));

/** A stored `scale` multiplies the depth of the canonical face, seen through 63° from top to bottom. */
export const focalOfUnitScale = (frame: FrameSize): number =>
  frame.heightPixels / shortSidePixels(frame) / 2 / Math.tan(toRadians(63 / 2)) / FACE_SIZE;

/** Webcams are sold with 55° to 90°, and most have 70° to 80°. */
export const USUAL_FOCAL = focalOfDiagonal(75, { widthPixels: 16, heightPixels: 9 });

/** Spreads are standard deviations of a logarithm. */
const FOCAL_SPREAD = 0.2;
/** From a screen to the ears: an arm's length. */
const DESK = { metres: 0.65, spread: 0.2, share: 0.8 };
/** Any other seat is taken to be anywhere from 0.3 to 4 m away. */
const ELSEWHERE_DENSITY = (1 - DESK.share) / Math.log(4 / 0.3);
const KNOWN_SEAT_SPREAD = 0.08;

/**
 * The expected focal length, given how far away the seated face seems through the usual lens. A face that seems
 * very near for a desk is more likely behind a long lens; one that seems to be on a sofa says nothing.
 *
 * How a face seems to turn as it crosses the picture would give the lens too, if people did not turn to
 * keep looking at their screen.
 */
export function likelyFocal(seemingMetres: number, knownMetres?: number): number {
  const surprise = Math.log((knownMetres ?? DESK.metres) / seemingMetres);
  const variance = FOCAL_SPREAD ** 2 + (knownMetres ? KNOWN_SEAT_SPREAD : DESK.spread) ** 2;
  const density =
    (DESK.share * Math.exp(-(surprise ** 2) / (2 * variance))) / Math.sqrt(2 * Math.PI * variance);
  const trust = density / (density + ELSEWHERE_DENSITY);
  return USUAL_FOCAL * Math.exp((trust * surprise * FOCAL_SPREAD ** 2) / variance);
}
