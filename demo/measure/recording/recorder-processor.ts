import { RECORDER_NAME, type Tape } from "./tape.ts";

// The app is compiled for a page, whose types leave out the audio thread's globals.
declare const currentFrame: number;
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}

/** Fills a tape that the page lends it and then hands it back, so that a slow page cannot cost a frame. */
class Recorder extends AudioWorkletProcessor {
  private tape: Tape | null = null;
  private buffers: ArrayBuffer[] = [];

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<Tape | null>) => {
      this.tape = data;
      this.buffers = data?.channels.map(({ buffer }) => buffer) ?? [];
    };
  }

  process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    const { tape } = this;
    if (!tape) return true;
    const input = inputs[0];
    const blockFrames = outputs[0][0].length;
    const offset = currentFrame - tape.startFrame;
    const left = tape.channels[0].length - offset;
    for (let channel = 0; channel < input.length; channel++) {
      for (let frame = Math.max(0, -offset); frame < Math.min(blockFrames, left); frame++) {
        tape.channels[channel][offset + frame] = input[channel][frame];
      }
    }
    if (left <= blockFrames) {
      this.port.postMessage(tape, this.buffers);
      this.tape = null;
    }
    return true;
  }
}

registerProcessor(RECORDER_NAME, Recorder);
