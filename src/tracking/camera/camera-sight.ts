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
