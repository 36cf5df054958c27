import { silenceNonFinite } from "../files/process-wav.ts";
import type { Recording } from "../files/recording.ts";
import { PIECE_FRAMES, type Piece } from "./sound-protocol.ts";

/** The command's thread may be busy for this long, loading a rig, before the sound runs dry. */
const AHEAD_SECONDS = 8;
const MOST_SAMPLES_AHEAD = 2 ** 24;

/** Reads a recording for the sound thread, in a fixed number of pieces that are used again and again. */
export class RecordingFeed {
  private frame = 0;
  private isOver = false;
  private hasWarned = false;
  private reading: Promise<void> = Promise.resolve();

  constructor(
    private readonly recording: Recording,
    private readonly loops: boolean,
    private readonly tell: {
      send(piece: Piece): void;
      warn(message: string): void;
      fail(error: unknown): void;
    },
  ) {}

  /** Resolves when enough has been sent to begin. */
  async start(): Promise<void> {
    const { channels, sampleRate } = this.recording;
    const pieces = Math.ceil(
      Math.min(AHEAD_SECONDS * sampleRate, MOST_SAMPLES_AHEAD / channels) / PIECE_FRAMES,
    );
    let begun = this.reading;
    for (let count = 0; count < pieces; count++) {
      this.refill({ samples: new Float32Array(channels * PIECE_FRAMES), frames: 0 });
      if (count < 4) begun = this.reading;
    }
    await begun;
  }

  refill(piece: Piece): void {
    this.reading = this.reading
      .then(() => (this.isOver ? undefined : this.fill(piece)))
      .catch((error) => {
        if (!this.isOver) this.tell.fail(error);
        this.isOver = true;
      });
  }

  /** Resolves when the recording is no longer being read. */
  stop(): Promise<void> {
    this.isOver = true;
    return this.reading;
  }

  private async fill({ samples }: Piece): Promise<void> {
    const { recording } = this;
    let frames = 0;
    samples.fill(0);
    while (frames < PIECE_FRAMES && this.frame < recording.frames) {
      const end = Math.min(PIECE_FRAMES, frames + recording.frames - this.frame);
      const blocks = Array.from({ length: recording.channels }, (_, channel) =>
        samples.subarray(channel * PIECE_FRAMES + frames, channel * PIECE_FRAMES + end),
      );
      await recording.read(this.frame, blocks);
      this.frame += end - frames;
      if (this.loops) this.frame %= recording.frames;
      frames = end;
    }
    if (silenceNonFinite(samples) > 0 && !this.hasWarned) {
      this.hasWarned = true;
      this.tell.warn(`${recording.name} holds NaN or infinite samples, taken as silence.`);
    }
    this.isOver ||= frames < PIECE_FRAMES;
    this.tell.send({ samples, frames });
  }
}
