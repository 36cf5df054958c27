import type { SeenFrame } from "../../tracking/camera/seen-face.ts";

/** The page sends the face model's files (name → absolute URL) once, and then one picture at a time. */
export type FaceRequest = { files: Record<string, string> } | LookRequest;

export interface LookRequest {
  picture: ImageBitmap;
  timeMs: number;
  /** Whom to follow is decided again. */
  choosesAgain: boolean;
}

export interface Look {
  frame: SeenFrame;
  /** How long the worker took, including any time for which the system set it aside. */
  workMs: number;
}

/** One for each request. `look` is absent after loading. */
export type FaceReply = { look?: Look } | { fault: string };
