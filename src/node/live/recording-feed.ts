import { clamp } from "../../math/scalar.ts";
import { silenceNonFinite } from "../files/process-wav.ts";
import type { Recording } from "../files/recording.ts";
import type { LiveCue } from "./live-types.ts";
import { type FedCue, PIECE_FRAMES, type Piece } from "./sound-protocol.ts";

/** The command's thread may be busy for this long, loading a rig, before the sound runs dry. */
const AHEAD_SECONDS = 8;
const MOST_SAMPLES_AHEAD = 2 ** 24;

export function followCue(old: FedCue, cue: LiveCue, { frames, sampleRate }: Recording): FedCue {
  const { isPaused = old.isPaused, loops = old.loops, fromSeconds } = cue;
  if (fromSeconds === undefined) return { ...old, isPaused, loops };
  const fromFrame = clamp(Math.round(fromSeconds * sampleRate), 0, frames - 1);
  return { isPaused, loops, take: old.take + 1, fromFrame };
}

/**
 * Reads a recording for the sound thread, in a fixed number of pieces that are used again and again. It always reads on
 * round the end, so that the sound thread can loop or not at a moment's notice.
 */
export class RecordingFeed {
  private frame: number;
  private take = 0;
  private isOver = false;
  private hasWarned = false;
  private reading: Promise<void> = Promise.resolve();

  constructor(
    private readonly recording: Recording,
    /** The newest. */
    public cue: FedCue,
    private readonly tell: {
      send(piece: Piece): void;
      warn(message: string): void;
      fail(error: unknown): void;
    },
  ) {
    this.frame = cue.fromFrame;
  }

  /** Resolves when enough has been sent to begin. */
  async start(): Promise<void> {
    const { channels, sampleRate } = this.recording;
    const pieces = Math.ceil(
      Math.min(AHEAD_SECONDS * sampleRate, MOST_SAMPLES_AHEAD / channels) / PIECE_FRAMES,
    );
    let begun = this.reading;
    for (let count = 0; count < pieces; count++) {
      this.refill({ samples: new Float32Array(channels * PIECE_FRAMES), take: 0 });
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
    const { take, fromFrame } = this.cue;
    if (take !== this.take) [this.take, this.frame] = [take, fromFrame];
    for (let frames = 0; frames < PIECE_FRAMES; ) {
      const end = Math.min(PIECE_FRAMES, frames + recording.frames - this.frame);
      const blocks = Array.from({ length: recording.channels }, (_, channel) =>
        samples.subarray(channel * PIECE_FRAMES + frames, channel * PIECE_FRAMES + end),
      );
      // A recording shorter than a piece is read only once for it.
      if (frames < recording.frames) await recording.read(this.frame, blocks);
      else
        for (let at = frames; at < samples.length; at += PIECE_FRAMES)
          samples.copyWithin(at, at - recording.frames, at - recording.frames + end - frames);
      this.frame = (this.frame + end - frames) % recording.frames;
      frames = end;
    }
    if (silenceNonFinite(samples) > 0 && !this.hasWarned) {
      this.hasWarned = true;
      this.tell.warn(`${recording.name} holds NaN or infinite samples, taken as silence.`);
    }
    this.tell.send({ samples, take });
  }
}
