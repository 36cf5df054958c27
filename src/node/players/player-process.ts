import { ClockBridge } from "../../dsp/clock-bridge.ts";
import {
  PLAYER_BLOCK_FRAMES,
  type PlayerFormat,
  type PlayerStatus,
} from "../../engine/player/player-protocol.ts";
import { clockSeconds } from "../../runtime/clock.ts";
import { PlayerChild, STALL_SECONDS } from "./player-child.ts";
import type { SystemPlayer } from "./player-commands.ts";

/**
 * The pipe is kept full, so that the player's clock sets the pace and the bridge holds all the slack. Linux
 * charges a socket for each write, so small ones fill it with tens of milliseconds, not half a second.
 */
const WRITES_PER_SECOND = 6000;
const TICK_MS = 10;
/** The player fills its own buffers with silence for this long, while its rhythm is measured. */
const WARM_UP_SECONDS = 0.5;
/** Queued on top of the longest wait between the player's reads, for the browser's own bursts. */
const MARGIN_SECONDS = 0.03;
/** A program that gets this far ahead has no clock, as when it writes a file, and is given the system's. */
const MAX_LEAD_SECONDS = 3;
const FASTEST_CLOCK = 1.01;

/** A running player, and the flow of audio into it. */
export class PlayerProcess {
  readonly bridge: ClockBridge;
  /** Resolves when it has ended: with what went wrong, unless it was told to stop. */
  readonly ended: Promise<string | undefined>;
  private readonly child: PlayerChild;
  private readonly timer = setInterval(() => this.tick(), TICK_MS);
  private readonly chunk: Float32Array;
  private readonly chunkBytes: Uint8Array;
  private readonly chunkSeconds: number;
  private stopSeconds: number | undefined;

  private writtenSeconds = 0;
  private creditSeconds = MAX_LEAD_SECONDS;
  private creditedAt = clockSeconds();
  private hasClock = true;
  private blockedAt: number | undefined;
  private firstReadAt: number | undefined;
  private longestWaitSeconds = 0;
  /** In the pipe and the player. Unknown until the warm-up is over. */
  private downstreamSeconds: number | undefined;

  constructor(
    player: SystemPlayer,
    args: string[],
    private readonly format: PlayerFormat,
    playerRate: number,
  ) {
    const chunkFrames = Math.ceil(playerRate / WRITES_PER_SECOND);
    this.chunk = new Float32Array(chunkFrames * format.channels);
    this.chunkBytes = Buffer.from(this.chunk.buffer);
    this.chunkSeconds = chunkFrames / playerRate;
    this.bridge = new ClockBridge(format.channels, format.sampleRate, playerRate);
    this.child = new PlayerChild({ ...player, args });
    // Its exit, or else the stall, tells the story of a broken pipe.
    this.child.stdin.on("error", () => {
      this.blockedAt ??= clockSeconds();
    });
    this.ended = this.child.ended.finally(() => clearInterval(this.timer));
    this.pump();
  }

  /** Undefined until it is taking audio steadily. */
  get status(): PlayerStatus | undefined {
    if (this.downstreamSeconds === undefined) return undefined;
    const { isPlaying, delaySeconds, underruns } = this.bridge;
    return {
      state: isPlaying ? "playing" : "waiting",
      delaySeconds: PLAYER_BLOCK_FRAMES / this.format.sampleRate + delaySeconds + this.downstreamSeconds,
      underruns,
    };
  }

  /** Lets the queue play out and fade, and then ends the program. */
  stop(): void {
    this.stopSeconds ??= clockSeconds();
    this.child.expectEnd();
  }

  private tick(): void {
    const now = clockSeconds();
    if (this.stopSeconds !== undefined && (!this.bridge.isPlaying || now - this.stopSeconds > 1))
      this.child.end();
    else if (now - (this.blockedAt ?? now) > STALL_SECONDS) this.child.endAsStalled();
    else this.pump();
  }

  private pump(): void {
    const { stdin } = this.child;
    const now = clockSeconds();
    const earnedSeconds = (now - this.creditedAt) * (this.hasClock ? FASTEST_CLOCK : 1);
    this.creditSeconds = Math.min(MAX_LEAD_SECONDS, this.creditSeconds + earnedSeconds);
    this.creditedAt = now;
    // With nothing waiting in the stream, the system has copied the last chunk and it can be used again.
    while (stdin.writable && stdin.writableLength === 0) {
      if (this.blockedAt !== undefined) this.noteRead(now, now - this.blockedAt);
      if (this.creditSeconds < this.chunkSeconds) {
        this.hasClock = false;
        this.firstReadAt ??= now;
        this.endWarmUp(now);
        return;
      }
      this.bridge.read(this.chunk);
      this.creditSeconds -= this.chunkSeconds;
      this.writtenSeconds += this.chunkSeconds;
      stdin.write(this.chunkBytes, this.onWritten);
    }
    this.blockedAt ??= now;
  }

  private readonly onWritten = (): void => {
    if (this.blockedAt !== undefined && this.child.stdin.writableLength === 0) this.pump();
  };

  private noteRead(now: number, waitSeconds: number): void {
    this.blockedAt = undefined;
    this.firstReadAt ??= now;
    // Its first reads may wait on the device.
    if (now - waitSeconds - this.firstReadAt < WARM_UP_SECONDS / 4) return;
    this.longestWaitSeconds = Math.max(this.longestWaitSeconds, waitSeconds);
    this.endWarmUp(now);
  }

  private endWarmUp(now: number): void {
    const playedSeconds = now - (this.firstReadAt ?? now);
    if (this.downstreamSeconds !== undefined || playedSeconds < WARM_UP_SECONDS) return;
    // This is the moment before a refill, so on average there is half a wait more.
    const heldSeconds = Math.max(0, this.writtenSeconds - playedSeconds) + this.longestWaitSeconds / 2;
    this.downstreamSeconds = this.hasClock ? heldSeconds : 0;
    this.bridge.start(MARGIN_SECONDS + this.longestWaitSeconds);
  }
}
