import { FACE_POINTS } from "./face-shape.ts";
import type { SeenFrame } from "./seen-face.ts";

/** What the camera tracker made of its latest frame, for a preview. Places are fractions of the unmirrored frame. */
export interface CameraSight {
  /** The box around the face that is followed. Absent when that face is not seen. */
  face?: { x: number; y: number; width: number; height: number };
  /** A few dozen of the points on the face that the pose is fitted to, as [x, y]. */
  points: [number, number][];
  /** What is spoiling the tracking: too little light, or a face at the edge of the picture. */
  hint?: "dark" | "edge";
  /** The lens's diagonal field of view that is in use. */
  diagonalDeg: number;
}

/** A dark complexion is no fault, so a face alone must be darker than a whole picture to count as badly lit. */
const DARK_BELOW = { picture: 0.25, face: 0.15 };
/** In widths of the face. */
const EDGE_WITHIN = 0.15;

function hintFor({ face, brightness, widthPixels, heightPixels }: SeenFrame): CameraSight["hint"] {
  if (Math.max(brightness, face?.brightness ?? 0) < DARK_BELOW.picture) return "dark";
  if (!face) return undefined;
  if (face.brightness < DARK_BELOW.face) return "dark";
  const { x, y, width, height } = face.box;
  const marginPixels = Math.min(
    Math.min(x, 1 - x - width) * widthPixels,
    Math.min(y, 1 - y - height) * heightPixels,
  );
  return marginPixels < EDGE_WITHIN * width * widthPixels ? "edge" : undefined;
}

export function toSight(frame: SeenFrame, diagonalDeg: number): CameraSight {
  const { face, widthPixels, heightPixels } = frame;
  const hint = hintFor(frame);
  const points = face
    ? FACE_POINTS.map(({ landmark }): [number, number] => [
        face.landmarks[3 * landmark] / widthPixels,
        face.landmarks[3 * landmark + 1] / heightPixels,
      ])
    : [];
  return { ...(face && { face: face.box }), points, ...(hint && { hint }), diagonalDeg };
}
