// The points of MediaPipe's canonical face that speech and expression move least (Google, Apache 2.0).
import { scale, subtract, type Vector3 } from "../../geometry/vector.ts";

export interface FacePoint {
  /** Face Mesh's number for it. */
  landmark: number;
  /** In the head's frame, from midway between the ears. */
  position: Vector3;
}

/**
 * An average adult's face over the canonical one. Fitted to real people, the canonical face makes the distances between
 * the eyes' corners, across the face and down it 1% to 9% larger than those of Farkas (1994).
 */
export const FACE_SIZE = 0.95;

/** 11 cm behind the tip of an average nose. */
const EARS_CM: Vector3 = [-4, 0, 0];

/** [left landmark, right landmark, x, y, z], in centimetres. */
const LEFT_HALF = [
  [4, 4, 7.59, 0, -0.46],
  [6, 6, 5.79, 0, 2.47],
  [10, 10, 4.48, 0, 8.26],
  [263, 33, 3.17, 4.45, 2.66],
  [284, 54, 1.43, 6.28, 6.62],
  [297, 67, 3.73, 3.52, 8.01],
  [346, 117, 2.97, 5.26, 0.95],
  [348, 119, 3.87, 3.3, 0.86],
  [350, 121, 4.22, 1.82, 1.47],
  [356, 127, -2.01, 7.74, 2.36],
  [358, 129, 4.85, 1.79, -0.98],
  [361, 132, -2.25, 7.27, -2.89],
  [362, 133, 3.76, 1.86, 2.59],
  [365, 136, 0.71, 5.09, -7.18],
  [372, 143, 1.56, 6.41, 2.24],
  [376, 147, 1.66, 6.23, -1.94],
  [420, 198, 5.68, 1.25, 0.23],
  [425, 205, 4.14, 3.83, -1.54],
];

export const FACE_POINTS: readonly FacePoint[] = LEFT_HALF.flatMap(([left, right, x, y, z]) => {
  const point = (landmark: number, side: number): FacePoint => ({
    landmark,
    position: scale(subtract([x, side * y, z], EARS_CM), FACE_SIZE / 100),
  });
  return left === right ? [point(left, 0)] : [point(left, 1), point(right, -1)];
});
