/** In fractions of the frame, from its top left corner. */
export interface FaceBox {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface SeenFace {
  /** Face Mesh's 468, as [landmark][x, y, z] in pixels of the whole frame: y down, z away from the lens. */
  landmarks: Float32Array;
  /** That this is a face, from 0 to 1. */
  confidence: number;
  /** Of the face, from 0 to 1. */
  brightness: number;
  box: FaceBox;
}

export interface SeenFrame {
  widthPixels: number;
  heightPixels: number;
  /** From 0 to 1. */
  brightness: number;
  /** The same person from frame to frame. */
  face?: SeenFace;
  /** Re-centring made the camera let go of the person whom it had followed. */
  isChosenAnew?: boolean;
}
