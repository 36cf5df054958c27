import { PeakMeter } from "../../dsp/peak-meter.ts";
import { LIVE_BLOCK_FRAMES } from "../../runtime/live-renderer.ts";
import { ClipOverlay } from "./clip-overlay.ts";
import { Fader } from "./fader.ts";
import { createLiveBlocks } from "./sources.ts";
import type { Voice } from "./voice.ts";

/** How long a late input is waited for. The pipe and the player hold about this much. */
const PATIENCE_MS = 60;

/** Adds up the voices for one output. There is one voice, and for a moment after a change those that it replaced. */
export class Mixer {
  readonly overlay: ClipOverlay;
  /** The newest is last. */
  readonly voices: Voice[] = [];
  meter: PeakMeter;
  fader: Fader;
  isIdle = false;
  private sums: Float32Array[] = [];
  private lateSinceMs: number | undefined;

  constructor(
    private readonly sampleRate: number,
    private readonly onVoiceGone: (voice: Voice) => void,
  ) {
    this.overlay = new ClipOverlay(sampleRate);
    this.meter = new PeakMeter(0, sampleRate);
    this.fader = new Fader(sampleRate, false);
  }

  get voice(): Voice | undefined {
    return this.voices.at(-1);
  }

  /** A sound that has not yet begun is not faded in. */
  open(channels: number): void {
    this.sums = createLiveBlocks(channels);
    this.meter = new PeakMeter(channels, this.sampleRate);
    this.fader = new Fader(this.sampleRate, this.voice?.source.frames === 0);
    this.fader.isOn = true;
  }

  /** With no output, nothing can ring out. */
  close(): void {
    this.overlay.clear();
    this.meter.levels.fill(0);
    for (const voice of this.voices.splice(0, this.voices.length - 1)) this.onVoiceGone(voice);
  }

  add(voice: Voice): void {
    for (const old of this.voices) {
      old.fader.isOn = false;
      old.soloOutput(null);
    }
    this.voices.push(voice);
  }

  /** Writes a block, [frame][channel], at `offset`, unless it is waiting for a late input. */
  render(into: Float32Array, offset: number): boolean {
    if (this.isWaiting()) return false;
    const { voices, sums, overlay, fader } = this;
    overlay.next();
    fader.next();
    let sounding = 0;
    for (let index = 0; index < voices.length; index++) {
      const voice = voices[index];
      // Voices that share a source are neighbours.
      if (index === 0 || voice.source !== voices[index - 1].source) voice.source.next();
      if (voice.play(overlay)) this.addUp(voice.outputs, sounding++ === 0);
    }
    if (voices.length > 1 && voices[0].isOver) this.onVoiceGone(voices.splice(0, 1)[0]);
    this.isIdle = sounding === 0;
    if (this.isIdle) {
      into.fill(0, offset, offset + LIVE_BLOCK_FRAMES * sums.length);
      this.meter.levels.fill(0);
      return true;
    }
    this.meter.process(sums);
    const { gains } = fader;
    for (let channel = 0; channel < sums.length; channel++) {
      const sum = sums[channel];
      for (let frame = 0, at = offset + channel; frame < LIVE_BLOCK_FRAMES; frame++, at += sums.length)
        into[at] = sum[frame] * gains[frame];
    }
    return true;
  }

  private isWaiting(): boolean {
    if (!this.voice?.source.isLate) {
      this.lateSinceMs = undefined;
      return false;
    }
    this.lateSinceMs ??= performance.now();
    return performance.now() - this.lateSinceMs < PATIENCE_MS;
  }

  private addUp(outputs: Float32Array[], isFirst: boolean): void {
    for (let channel = 0; channel < this.sums.length; channel++) {
      const sum = this.sums[channel];
      if (channel >= outputs.length) {
        if (isFirst) sum.fill(0);
      } else if (isFirst) sum.set(outputs[channel]);
      else {
        // Each voice has its own limiter, so two together can pass full scale.
        const term = outputs[channel];
        for (let frame = 0; frame < LIVE_BLOCK_FRAMES; frame++)
          sum[frame] = Math.max(-1, Math.min(1, sum[frame] + term[frame]));
      }
    }
  }
}
