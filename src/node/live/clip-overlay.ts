import { LIVE_BLOCK_FRAMES } from "../../runtime/live-renderer.ts";
import { Fader } from "./fader.ts";
import { createLiveBlocks } from "./sources.ts";
import type { Overlay } from "./voice.ts";

/** The programme's gain under a clip: −20 dB. */
const DUCKED = 0.1;

interface Playing {
  samples: Float32Array[];
  frame: number;
  fader: Fader;
  onEnd(): void;
}

/** Plays clips over the programme. A new clip fades out the one before. */
export class ClipOverlay implements Overlay {
  isSounding = false;
  readonly blocks = createLiveBlocks(2);
  readonly programmeGains = new Float32Array(LIVE_BLOCK_FRAMES).fill(1);
  private readonly clips: Playing[] = [];
  private readonly ducking: Fader;

  constructor(private readonly sampleRate: number) {
    this.ducking = new Fader(sampleRate, false);
  }

  add(samples: Float32Array[], onEnd: () => void): void {
    for (const { fader } of this.clips) fader.isOn = false;
    this.clips.push({ samples, frame: 0, fader: new Fader(this.sampleRate, true), onEnd });
  }

  clear(): void {
    for (const { onEnd } of this.clips.splice(0)) onEnd();
  }

  next(): void {
    const { clips, ducking, blocks } = this;
    this.isSounding = clips.length > 0;
    ducking.isOn = this.isSounding;
    if (ducking.isOut && this.programmeGains[0] === 1) return;
    ducking.next();
    for (let frame = 0; frame < LIVE_BLOCK_FRAMES; frame++)
      this.programmeGains[frame] = 1 - (1 - DUCKED) * ducking.gains[frame];
    blocks[0].fill(0);
    blocks[1].fill(0);
    for (let index = clips.length - 1; index >= 0; index--) {
      const clip = clips[index];
      const { samples, fader } = clip;
      const frames = Math.min(LIVE_BLOCK_FRAMES, samples[0].length - clip.frame);
      fader.next();
      for (let ear = 0; ear < 2; ear++) {
        const given = samples[ear % samples.length];
        for (let frame = 0; frame < frames; frame++)
          blocks[ear][frame] += given[clip.frame + frame] * fader.gains[frame];
      }
      clip.frame += frames;
      if (frames < LIVE_BLOCK_FRAMES || fader.isOut) clips.splice(index, 1)[0].onEnd();
    }
  }
}
