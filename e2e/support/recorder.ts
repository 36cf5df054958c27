import { expect } from "@playwright/test";
import type { Channels } from "./signal.ts";

/** Raw float32 bytes as [channel][frame]. */
export function deinterleave(bytes: Buffer, channels: number): Channels {
  const frames = Math.floor(bytes.length / (4 * channels));
  return Array.from({ length: channels }, (_, channel) => {
    const samples = new Float32Array(frames);
    for (let frame = 0; frame < frames; frame++)
      samples[frame] = bytes.readFloatLE(4 * (frame * channels + channel));
    return samples;
  });
}

export function interleave(channels: Channels): Buffer {
  const bytes = Buffer.alloc(4 * channels.length * channels[0].length);
  channels.forEach((samples, channel) => {
    for (let frame = 0; frame < samples.length; frame++)
      bytes.writeFloatLE(samples[frame], 4 * (frame * channels.length + channel));
  });
  return bytes;
}

/** Below the quietest test sound, and above the rounding that a convolver leaves. */
const AUDIBLE = 1e-4;
const PATIENTLY = { intervals: [20], timeout: 60_000 };

/** One recording from a sound server. Its seconds are counted in frames, and never read from a clock. */
export class Recorder {
  private readonly chunks: Buffer[] = [];
  private partFrame = Buffer.alloc(0);
  private frames = 0;
  /** Frames that were audible: on each channel, and then on any. */
  private readonly heardFrames: number[];

  constructor(
    private readonly channels: number,
    private readonly sampleRate: number,
    private readonly onFinish: () => void,
  ) {
    this.heardFrames = Array(channels + 1).fill(0);
  }

  /** Takes raw interleaved float32, cut anywhere. */
  add(chunk: Buffer): void {
    const { channels, heardFrames } = this;
    this.chunks.push(chunk);
    const bytes = Buffer.concat([this.partFrame, chunk]);
    let at = 0;
    for (; at + 4 * channels <= bytes.length; this.frames++) {
      let isHeard = false;
      for (let channel = 0; channel < channels; channel++, at += 4) {
        if (Math.abs(bytes.readFloatLE(at)) < AUDIBLE) continue;
        heardFrames[channel]++;
        isHeard = true;
      }
      if (isHeard) heardFrames[channels]++;
    }
    this.partFrame = bytes.subarray(at);
  }

  async started(): Promise<this> {
    await expect.poll(() => this.frames, PATIENTLY).toBeGreaterThan(0);
    return this;
  }

  /** Waits until it holds `seconds` of sound, not counting silence, on one channel or by default on any. */
  async heard(seconds: number, channel = this.channels): Promise<void> {
    await expect
      .poll(() => this.heardFrames[channel] / this.sampleRate, { ...PATIENTLY, message: "seconds of sound" })
      .toBeGreaterThanOrEqual(seconds);
  }

  /** Waits for `seconds` more, then stops and gives all of it. */
  async finish(seconds = 0): Promise<Channels> {
    const wanted = this.frames + seconds * this.sampleRate;
    await expect.poll(() => this.frames, PATIENTLY).toBeGreaterThanOrEqual(wanted);
    this.onFinish();
    return deinterleave(Buffer.concat(this.chunks), this.channels);
  }

  /** Stops once it holds `seconds` of sound. */
  async finishOnceHeard(seconds: number): Promise<Channels> {
    await this.heard(seconds);
    return this.finish();
  }

  /** Stops once it holds as much sound as `sent` does, and the quiet tail has had time to follow. */
  async finishAfter(sent: Channels): Promise<Channels> {
    const audible = sent[0].filter((_, at) => sent.some((samples) => Math.abs(samples[at]) >= AUDIBLE));
    await this.heard(audible.length / this.sampleRate);
    return this.finish(0.3);
  }
}
