import { type ChildProcess, spawn } from "node:child_process";
import { ExactBridge } from "../../dsp/exact-bridge.ts";
import { FLOAT_BYTES } from "../../io/wav/wav-encode.ts";
import { LIVE_BLOCK_FRAMES } from "../../runtime/live-renderer.ts";
import { keepLastWords, OWN_GROUP, whyNotRun } from "../players/player-child.ts";
import type { Capture } from "./live-types.ts";
import { PipeReader } from "./pipe-reader.ts";

/** A capture's queue. The pipe and the player's buffer also cover for an input that is late. */
const QUEUE_SECONDS = 0.04;
/** 24 dB over full scale. Anything larger is not sound, and neither is NaN. */
const LARGEST_SAMPLE = 16;
const STAGING_FRAMES = 4096;

export const createLiveBlocks = (channels: number): Float32Array[] =>
  Array.from({ length: channels }, () => new Float32Array(LIVE_BLOCK_FRAMES));

/** An input on the sound thread. This one is silence. */
export class Source {
  /** The present block of each channel. */
  readonly blocks: Float32Array[];
  /** Whether the present block is all zeros. */
  isSilent = true;
  hasSounded = false;
  silentFrames = 0;
  frames = 0;
  /** The frame at which a recording ended. */
  endFrame: number | undefined;
  /** The place in a recording. */
  positionFrames = 0;
  underruns = 0;
  driftPpm = 0;
  queuedSeconds = 0;

  constructor(channels: number) {
    this.blocks = createLiveBlocks(channels);
  }

  /** True if the next block is worth waiting for. */
  get isLate(): boolean {
    return false;
  }

  next(): void {
    this.isSilent = !this.fill();
    this.hasSounded ||= !this.isSilent;
    this.silentFrames = this.isSilent ? this.silentFrames + LIVE_BLOCK_FRAMES : 0;
    this.frames += LIVE_BLOCK_FRAMES;
  }

  /** Called once it is in use and no output is still opening, and again whenever one has opened. */
  start(): void {}

  /** Called when an output begins to open. */
  hold(): void {}

  /** Takes in what has arrived. It is called before each run of blocks. */
  poll(): void {}

  close(): void {}

  /** Returns whether `blocks` now hold any sound. If not, nobody reads them. */
  protected fill(): boolean {
    return false;
  }

  /** Fills one channel from every `stride`th of `samples`, and returns whether it holds any sound. */
  protected take(channel: number, samples: Float32Array, start: number, stride: number): boolean {
    const block = this.blocks[channel];
    let hasSound = false;
    for (let frame = 0; frame < LIVE_BLOCK_FRAMES; frame++) {
      block[frame] = samples[start + frame * stride];
      if (block[frame] !== 0) hasSound = true;
    }
    return hasSound;
  }
}

/** Sound from a program's standard output, on that program's clock. */
export class CaptureSource extends Source {
  private readonly bridge: ExactBridge;
  private child: ChildProcess | undefined;
  private isClosed = false;
  private isHeld = true;
  private receivedMs = Number.POSITIVE_INFINITY;
  /** [frame][channel]. */
  private readonly staging: Float32Array;
  private reader: PipeReader | undefined;
  /** [frame][channel] */
  private readonly block: Float32Array;

  constructor(
    private readonly capture: Capture,
    sampleRate: number,
    private readonly onFault: (message: string) => void,
  ) {
    super(capture.channels);
    this.bridge = new ExactBridge(capture.channels, sampleRate);
    this.staging = new Float32Array(STAGING_FRAMES * capture.channels);
    this.block = new Float32Array(LIVE_BLOCK_FRAMES * capture.channels);
  }

  override get isLate(): boolean {
    return !this.isHeld && this.bridge.isSteady && this.bridge.wouldRunDry(LIVE_BLOCK_FRAMES);
  }

  override hold(): void {
    this.isHeld = true;
  }

  override start(): void {
    this.isHeld = false;
    this.poll();
    // What piled up while the output was closed is stale.
    if (this.child) this.bridge.forget();
    else this.child = this.run();
    this.bridge.start(QUEUE_SECONDS);
  }

  override poll(): void {
    this.reader?.poll();
    const { stallSeconds } = this.capture;
    if (stallSeconds && performance.now() - this.receivedMs > 1000 * stallSeconds)
      this.child?.kill("SIGKILL");
  }

  override close(): void {
    this.isClosed = true;
    this.child?.kill();
    this.child?.stdout?.destroy();
  }

  protected override fill(): boolean {
    const { bridge, blocks } = this;
    if (this.isHeld) return false;
    bridge.read(this.block);
    this.underruns = bridge.underruns;
    this.driftPpm = 1e6 * (bridge.speed - 1);
    this.queuedSeconds = bridge.isPlaying ? bridge.delaySeconds : 0;
    if (bridge.isInPause) return false;
    let hasSound = false;
    for (let channel = 0; channel < blocks.length; channel++)
      if (this.take(channel, this.block, channel, blocks.length)) hasSound = true;
    return hasSound;
  }

  private run(): ChildProcess {
    const { program, args, env, cure = "Check that it is installed" } = this.capture;
    const child = spawn(program, args, {
      ...OWN_GROUP,
      env: { ...process.env, ...env },
      stdio: ["ignore", "pipe", "pipe"],
    });
    const lastWords = keepLastWords(child);
    let fault: string | undefined;
    this.reader = new PipeReader(
      child.stdout,
      Buffer.from(this.staging.buffer),
      this.capture.channels * FLOAT_BYTES,
      (frames) => this.receive(frames),
    );
    child.on("error", (error) => {
      fault ??= `The recording program "${program}" ${whyNotRun(error)}. ${cure}.`;
    });
    child.on("exit", () => this.reader?.finish());
    child.on("close", (code, signal) => {
      fault ??= `The recording program "${program}" stopped (${signal ?? `exit code ${code}`}). Check that its device is still there.${lastWords()}`;
      if (!this.isClosed) this.onFault(fault);
    });
    return child;
  }

  private receive(frames: number): void {
    const { staging } = this;
    if (frames > 0) this.receivedMs = performance.now();
    for (let index = frames * this.blocks.length - 1; index >= 0; index--)
      if (!(Math.abs(staging[index]) <= LARGEST_SAMPLE)) staging[index] = 0;
    this.bridge.writeInterleaved(staging, frames);
  }
}
