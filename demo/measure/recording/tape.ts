export const RECORDER_NAME = "earfield-recorder";

/** What passes between the page and the recorder: empty on the way there, and full on the way back. */
export interface Tape {
  /** The context's frame at which recording begins. */
  startFrame: number;
  /** [microphone][frame] */
  channels: Float32Array<ArrayBuffer>[];
}
