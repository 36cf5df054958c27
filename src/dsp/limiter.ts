import { EarfieldError } from "../errors.ts";
import { LIMITER_WASM } from "../generated/kernels.ts";
import { LIMITS } from "../limits.ts";
import { frameCountOf, readChannel, viewRows, writeChannels } from "./channel-rows.ts";
import { FLOAT_BYTES, instantiate, MemoryLayout } from "./wasm.ts";

const BLOCK_FRAMES = 128;
/** Half a cycle at 20 Hz, so that the gain does not follow the waveform of a low note. */
const HOLD_SECONDS = 0.025;
const RELEASE_TIME_CONSTANT_SECONDS = 0.08;
const VOLUME_RAMP_SECONDS = 0.03;

/** The exports of kernels/limiter.ts, documented there. */
interface LimiterKernels {
  configure(
    channels: number,
    blockFrames: number,
    lookAheadFrames: number,
    holdFrames: number,
    releaseFrames: number,
    lines: number,
    results: number,
    scratch: number,
  ): void;
  rampVolume(target: number, frames: number): void;
  limit(frames: number): void;
}

/** The limiter's look-ahead: 1 ms, rounded down. */
export function limiterLatencyFrames(sampleRate: number): number {
  return Math.floor(sampleRate / 1000);
}

function checkVolume(linear: number): void {
  if (Number.isFinite(linear) && linear >= 0) return;
  throw new EarfieldError(`The volume must be a finite linear gain of 0 or more, but is ${linear}.`);
}

/**
 * A volume control followed by a look-ahead limiter with a ceiling of 1. All channels share one gain, since
 * cancellation depends on their balance. Below the ceiling, at volume 1, it is a pure delay. Non-finite
 * samples become silence. Only the constructor allocates.
 */
export class Limiter {
  readonly latencyFrames: number;

  private readonly kernels: LimiterKernels;
  private readonly heap: Float32Array;
  private readonly rampFrames: number;
  /** [channel][latencyFrames + BLOCK_FRAMES] */
  private readonly lines: number;
  private readonly results: Float32Array[];

  constructor(channels: number, sampleRate: number, volume = 1) {
    if (!(sampleRate >= LIMITS.minSampleRateHz && sampleRate <= LIMITS.maxSampleRateHz)) {
      throw new EarfieldError(
        `A sample rate of ${sampleRate} Hz is not supported. ` +
          `Use one from ${LIMITS.minSampleRateHz} to ${LIMITS.maxSampleRateHz} Hz.`,
      );
    }
    checkVolume(volume);
    this.latencyFrames = limiterLatencyFrames(sampleRate);
    this.rampFrames = Math.round(VOLUME_RAMP_SECONDS * sampleRate);

    const layout = new MemoryLayout();
    this.lines = layout.reserve(channels * (this.latencyFrames + BLOCK_FRAMES));
    const results = layout.reserve(channels * BLOCK_FRAMES);
    const scratch = layout.reserve(2 * this.latencyFrames + 4 * BLOCK_FRAMES);
    ({ kernels: this.kernels, heap: this.heap } = instantiate<LimiterKernels>(LIMITER_WASM, layout));
    this.results = viewRows(this.heap, results, channels, BLOCK_FRAMES);
    this.kernels.configure(
      channels,
      BLOCK_FRAMES,
      this.latencyFrames,
      Math.round(HOLD_SECONDS * sampleRate),
      Math.round(RELEASE_TIME_CONSTANT_SECONDS * sampleRate),
      this.lines,
      results,
      scratch,
    );
    this.kernels.rampVolume(volume, 0);
  }

  /** Ramps to a new linear gain, applied before limiting. */
  setVolume(linear: number): void {
    checkVolume(linear);
    this.kernels.rampVolume(linear, this.rampFrames);
  }

  /** Takes any number of frames. Inputs and outputs may be the same arrays. */
  process(inputs: Float32Array[], outputs: Float32Array[]): void {
    const totalFrames = frameCountOf(inputs, outputs);
    const lineFrames = this.latencyFrames + BLOCK_FRAMES;
    for (let offset = 0; offset < totalFrames; offset += BLOCK_FRAMES) {
      const frames = Math.min(BLOCK_FRAMES, totalFrames - offset);
      for (let channel = 0; channel < this.results.length; channel++) {
        const address = this.lines + (channel * lineFrames + this.latencyFrames) * FLOAT_BYTES;
        readChannel(
          this.heap,
          address,
          channel < inputs.length ? inputs[channel] : undefined,
          offset,
          frames,
        );
      }
      this.kernels.limit(frames);
      writeChannels(outputs, offset, this.results, 0, frames);
    }
  }
}
