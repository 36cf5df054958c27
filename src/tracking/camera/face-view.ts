import { add, ORIGIN, scale, type Vector3 } from "../../geometry/vector.ts";
import { FACE_POINTS } from "./face-shape.ts";
import { type FrameSize, shortSidePixels } from "./lens.ts";

/**
 * The rigid landmarks of one frame, from the middle of the picture and in units of its short side: x towards the
 * lens, y to the picture's right and z up. A view does not depend on the lens, so it can be fitted again.
 */
export type FaceView = readonly Vector3[];

/** Undefined unless every landmark is a number. */
export function toView(landmarks: Float32Array, frame: FrameSize): FaceView | undefined {
  const unit = 1 / shortSidePixels(frame);
  const view = FACE_POINTS.map(({ landmark }): Vector3 => {
    const [right, down, away] = landmarks.subarray(3 * landmark, 3 * landmark + 3);
    return scale([-away, right - frame.widthPixels / 2, frame.heightPixels / 2 - down], unit);
  });
  return view.flat().every(Number.isFinite) ? view : undefined;
}

export const meanView = (views: readonly FaceView[]): FaceView =>
  views[0].map((_, point) =>
    scale(
      views.reduce((sum, view) => add(sum, view[point]), ORIGIN),
      1 / views.length,
    ),
  );
