import type { CameraSight } from "earfield/tracking";

/** They lie on the camera's picture, so they are the same in light and dark. */
const COLOURS = { good: "#5ff0e2", poor: "#ffb067" };
/** In a box narrower than this, the points would only hide the face. */
const LEAST_BOX_FOR_POINTS_PIXELS = 32;

/** Fills the canvas with the picture, and marks the face that is followed. */
export function drawSight(canvas: HTMLCanvasElement, video: HTMLVideoElement, sight?: CameraSight): void {
  const { width } = canvas;
  const height = Math.round((width * video.videoHeight) / video.videoWidth);
  const brush = canvas.getContext("2d");
  if (!brush || !height) return;
  if (canvas.height !== height) canvas.height = height;
  brush.drawImage(video, 0, 0, width, height);
  if (!sight?.face) return;
  const { face, points, hint } = sight;
  brush.strokeStyle = brush.fillStyle = hint ? COLOURS.poor : COLOURS.good;
  brush.lineWidth = 2;
  brush.strokeRect(face.x * width, face.y * height, face.width * width, face.height * height);
  if (face.width * width < LEAST_BOX_FOR_POINTS_PIXELS) return;
  for (const [x, y] of points) brush.fillRect(x * width - 1, y * height - 1, 2, 2);
}
