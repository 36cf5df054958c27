import { EarfieldError } from "../../errors.ts";
import { packError } from "../../runtime/packed-error.ts";
import type { LiveCue, LiveStatus } from "./live-types.ts";
import type { OpenInput } from "./open-input.ts";
import { followCue, RecordingFeed } from "./recording-feed.ts";
import { GAUGE } from "./shared-memory.ts";
import type { SoundLink } from "./sound-link.ts";

/** An open input, as the sound thread knows it by `id`. */
export class Playing {
  feed: RecordingFeed | undefined;
  private state: LiveStatus["input"]["state"] = "playing";
  private message: string | undefined;

  constructor(
    readonly id: number,
    readonly opened: OpenInput,
    private readonly link: SoundLink,
    private readonly firstCue: LiveCue,
  ) {}

  get status(): LiveStatus["input"] {
    const { input, channels, recording } = this.opened;
    const { values } = this.link.gauges;
    return {
      kind: input.kind,
      state: this.state,
      channels,
      message: this.message,
      isPaused: this.feed?.cue.isPaused ?? false,
      positionSeconds: values[GAUGE.positionSeconds],
      lengthSeconds: recording && recording.frames / recording.sampleRate,
      silentSeconds: values[GAUGE.silentSeconds],
      hasSounded: values[GAUGE.hasSounded] === 1,
      driftPpm: values[GAUGE.driftPpm],
    };
  }

  /** Makes it known to the sound thread, with enough of a recording to begin. `fail` must call `end`. */
  async introduce(warn: (message: string) => void, fail: (fault: string) => void): Promise<void> {
    const { id: source, link } = this;
    const { input, recording, channels } = this.opened;
    if (input.kind === "none") return;
    if (input.kind === "capture") return link.post({ type: "source", source, plan: input });
    if (!recording) return;
    const start = { isPaused: false, loops: input.loop ?? false, take: 0, fromFrame: 0 };
    const cue = followCue(start, this.firstCue, recording);
    const hasSoftEnds = input.kind === "clip" && input.hasSoftEnds === true;
    const plan = { kind: "fed", channels, lengthFrames: recording.frames, hasSoftEnds, cue } as const;
    link.post({ type: "source", source, plan });
    this.feed = new RecordingFeed(recording, cue, {
      send: (piece) => link.post({ type: "piece", source, piece }, [piece.samples.buffer]),
      warn,
      fail: (error) => fail(packError(error).message),
    });
    await this.feed.start();
    if (this.message) throw new EarfieldError(this.message);
  }

  /** Returns false, having done nothing, unless it is a recording. */
  cue(cue: LiveCue): boolean {
    const { feed } = this;
    const { recording } = this.opened;
    if (!feed || !recording) return false;
    feed.cue = followCue(feed.cue, cue, recording);
    if (cue.fromSeconds !== undefined && this.state === "ended") this.state = "playing";
    this.link.post({ type: "cue", source: this.id, cue: feed.cue });
    return true;
  }

  end(fault: string | undefined): void {
    this.state = fault === undefined ? "ended" : "failed";
    this.message = fault;
  }

  async release(): Promise<void> {
    await this.feed?.stop();
    this.opened.close();
  }
}
