import { FLOAT_BYTES } from "../../io/wav/wav-encode.ts";
import { clockSeconds } from "../../runtime/clock.ts";
import { LIVE_BLOCK_FRAMES } from "../../runtime/live-renderer.ts";
import { OWN_GROUP, PlayerChild, type PlayerCommand, STALL_SECONDS } from "../players/player-child.ts";

/** Linux charges a socket for each write, so at this many a second a full one holds tens of milliseconds. */
const SMALL_WRITES_PER_SECOND = 6000;
/** More writes than a socket holds. After so many small ones, no large one is left in it. */
const WRITES_TO_FLUSH = 300;
/** Linux takes a write of this size whole or not at all. jack-stdin falls silent for good on part of a frame. */
const LARGEST_WRITE_BYTES = 32_768;
const LARGEST_WRITE_SECONDS = 0.04;
/** At so many bytes a second the pipe is short whatever the writes, and is simply kept full. */
const WIDE_BYTES_PER_SECOND = 4e6;
/** Waking up costs more than two channels do. */
const TICK_MS = { many: 10, stereo: 20, idle: 30 };
const LONGEST_COAST_SECONDS = 8;
/** Silence coasts for this much longer. */
const IDLE_COAST_SECONDS = 20;
/** A player that has strayed this far from the system's clock is measured again at once. */
const STRAYED_SECONDS = 0.03;
/** A program that gets this far ahead has no clock, as when it writes a file, and is given the system's. */
const MAX_LEAD_SECONDS = 0.5;
const FASTEST_CLOCK = 1.02;
/** Linux wakes the writer when this much of a full socket has been read. */
const REFILLED_SHARE = 0.75;

export interface Sound {
  readonly isIdle: boolean;
  /** Called before each run of blocks. */
  catchUp(): void;
  /** Writes a block, [frame][channel], at `offset`. False means that its input is late, and nothing was written. */
  render(into: Float32Array, offset: number): boolean;
}

/**
 * Feeds a player through a short pipe. Node can neither shrink a pipe nor ask how full it is, so every few seconds
 * it is *measured*: filled with small writes until it blocks, which is a known, short length. In between the output
 * *coasts*, holding that length by the system's clock with large writes, which cost far less.
 */
export class PacedOutput {
  /** Resolves when the player has ended: with what went wrong, unless it was closed. */
  readonly ended: Promise<string | undefined>;
  private readonly child: PlayerChild;
  private readonly isWide: boolean;
  private readonly smallFrames: number;
  /** [frame][channel]: whole blocks, of which those from `sentFrames` to `heldFrames` are still to be written. */
  private readonly samples: Float32Array<ArrayBuffer>;
  /** Views of `samples` by first frame and length, so that each is made once. */
  private readonly views = new Map<number, Uint8Array>();
  private heldFrames = 0;
  private sentFrames = 0;
  private timer: NodeJS.Timeout | undefined;
  private tickMs = 0;

  private writtenSeconds = 0;
  /** While coasting, `writtenSeconds` may reach the time plus this. */
  private aheadSeconds = 0;
  private phase: "coasting" | "flushing" | "measuring" = "measuring";
  private measureAt = 0;
  private coastSeconds = 0;
  private smallWrites = 0;
  /** `writtenSeconds` when the present filling of the pipe began, if it began from a wait. */
  private refillFrom: number | undefined;
  private blockedAt: number | undefined;
  private creditSeconds = MAX_LEAD_SECONDS;
  private creditedAt = clockSeconds();
  private hasClock = true;
  private hasStarted = false;
  private firstFillSeconds = 0;
  private longestRefillSeconds = 0;

  /** `onStart` is called once the player has taken sound. */
  constructor(
    command: PlayerCommand,
    private readonly channels: number,
    private readonly sampleRate: number,
    private readonly sound: Sound,
    private readonly onStart: () => void,
  ) {
    const blockBytes = LIVE_BLOCK_FRAMES * channels * FLOAT_BYTES;
    const blocks = Math.min(
      LARGEST_WRITE_BYTES / blockBytes,
      (LARGEST_WRITE_SECONDS * sampleRate) / LIVE_BLOCK_FRAMES,
    );
    this.samples = new Float32Array(Math.max(1, Math.floor(blocks)) * LIVE_BLOCK_FRAMES * channels);
    this.isWide = channels * sampleRate * FLOAT_BYTES >= WIDE_BYTES_PER_SECOND;
    const smallFrames = this.isWide
      ? LARGEST_WRITE_BYTES / (channels * FLOAT_BYTES)
      : sampleRate / SMALL_WRITES_PER_SECOND;
    this.smallFrames = Math.min(LIVE_BLOCK_FRAMES, Math.floor(smallFrames));
    this.child = new PlayerChild(command, OWN_GROUP);
    // Its exit, or else the stall, tells the story of a broken pipe.
    this.child.stdin.on("error", () => {
      this.blockedAt ??= clockSeconds();
    });
    this.ended = this.child.ended.finally(() => clearInterval(this.timer));
    this.setTick(TICK_MS.many);
  }

  /** What the full pipe holds. Each figure is too large if the player read during that filling. */
  get pipeSeconds(): number {
    const byRefills = this.longestRefillSeconds / REFILLED_SHARE;
    return Math.min(this.firstFillSeconds || byRefills, byRefills || this.firstFillSeconds);
  }

  /** Hands over what has been rendered, and ends the player. */
  close(): void {
    const { stdin } = this.child;
    if (stdin.writable && this.sentFrames < this.heldFrames)
      stdin.write(this.view(this.heldFrames - this.sentFrames));
    this.child.end();
  }

  private setTick(tickMs: number): void {
    if (tickMs === this.tickMs) return;
    this.tickMs = tickMs;
    clearInterval(this.timer);
    this.timer = setInterval(() => this.tick(), tickMs);
  }

  private tick(): void {
    if (this.blockedAt !== undefined && clockSeconds() - this.blockedAt > STALL_SECONDS)
      this.child.endAsStalled();
    else this.pump();
    this.setTick(this.sound.isIdle ? TICK_MS.idle : this.channels > 2 ? TICK_MS.many : TICK_MS.stereo);
  }

  private readonly onWritten = (): void => {
    if (this.blockedAt !== undefined) this.pump();
  };

  private pump(): void {
    const { stdin } = this.child;
    // With nothing waiting in the stream, the system has copied the last write and its memory can be used again.
    if (!stdin.writable || stdin.writableLength > 0) return;
    const now = clockSeconds();
    const earnedSeconds = (now - this.creditedAt) * (this.hasClock ? FASTEST_CLOCK : 1);
    this.creditSeconds = Math.min(MAX_LEAD_SECONDS, this.creditSeconds + earnedSeconds);
    this.creditedAt = now;
    this.refillFrom = this.blockedAt === undefined ? undefined : this.writtenSeconds;
    if (this.blockedAt !== undefined) this.noteStart();
    this.blockedAt = undefined;
    if (this.phase === "coasting" && now >= this.measureAt + (this.sound.isIdle ? IDLE_COAST_SECONDS : 0))
      this.beginMeasuring();
    this.sound.catchUp();
    while (stdin.writable && (this.sentFrames < this.heldFrames || this.renderMore(now))) {
      const left = this.heldFrames - this.sentFrames;
      const frames = this.phase === "coasting" && !this.isWide ? left : Math.min(left, this.smallFrames);
      stdin.write(this.view(frames), this.onWritten);
      this.sentFrames += frames;
      this.writtenSeconds += frames / this.sampleRate;
      this.creditSeconds -= frames / this.sampleRate;
      if (this.phase === "flushing" && ++this.smallWrites >= WRITES_TO_FLUSH) this.phase = "measuring";
      if (stdin.writableLength === 0) continue;
      this.noteFull(now);
      return;
    }
  }

  /** The next `frames` that are to be written. */
  private view(frames: number): Uint8Array {
    const key = this.sentFrames * 65_536 + frames;
    const frameBytes = this.channels * FLOAT_BYTES;
    const view =
      this.views.get(key) ??
      Buffer.from(this.samples.buffer, this.sentFrames * frameBytes, frames * frameBytes);
    this.views.set(key, view);
    return view;
  }

  private renderMore(now: number): boolean {
    const { channels, samples, sampleRate } = this;
    if (this.phase === "measuring" && this.creditSeconds <= 0) {
      this.hasClock = false;
      this.noteStart();
      this.coast(now, Number.POSITIVE_INFINITY);
    }
    // After a long stall, the time that was lost is not made up.
    this.aheadSeconds = Math.min(this.aheadSeconds, this.writtenSeconds + MAX_LEAD_SECONDS - now);
    const dueFrames =
      this.phase === "measuring" ? 1 : (now + this.aheadSeconds - this.writtenSeconds) * sampleRate;
    this.sentFrames = 0;
    this.heldFrames = 0;
    while (
      this.heldFrames < dueFrames &&
      this.heldFrames * channels < samples.length &&
      this.sound.render(samples, this.heldFrames * channels)
    )
      this.heldFrames += LIVE_BLOCK_FRAMES;
    return this.heldFrames > 0;
  }

  private noteStart(): void {
    if (!this.hasStarted) this.onStart();
    this.hasStarted = true;
  }

  private beginMeasuring(): void {
    this.phase = this.isWide ? "measuring" : "flushing";
    this.smallWrites = 0;
  }

  private noteFull(now: number): void {
    this.blockedAt = now;
    this.hasClock = true;
    if (!this.hasStarted) this.firstFillSeconds = this.writtenSeconds;
    if (this.phase === "coasting") this.beginMeasuring();
    // Only a filling that follows a read ends at the same point of the player's rhythm each time.
    if (this.phase !== "measuring" || this.refillFrom === undefined || this.isWide) return;
    this.longestRefillSeconds = Math.max(this.longestRefillSeconds, this.writtenSeconds - this.refillFrom);
    const hasStrayed = Math.abs(this.writtenSeconds - now - this.aheadSeconds) > STRAYED_SECONDS;
    this.coastSeconds = hasStrayed ? 0 : Math.min(LONGEST_COAST_SECONDS, 2 * this.coastSeconds + 0.25);
    if (hasStrayed) this.aheadSeconds = this.writtenSeconds - now;
    else this.coast(now, this.coastSeconds);
  }

  private coast(now: number, seconds: number): void {
    this.phase = "coasting";
    this.aheadSeconds = this.writtenSeconds - now;
    this.measureAt = now + seconds;
  }
}
