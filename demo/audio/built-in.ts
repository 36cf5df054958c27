import { synthesisePlucks } from "./plucks.ts";
import { type OpenSource, toAudioBuffer } from "./source.ts";

let buffer: AudioBuffer | undefined;

const plucksAt =
  (playbackRate: number): OpenSource =>
  async (context) => {
    buffer ??= toAudioBuffer(synthesisePlucks(context.sampleRate), context.sampleRate);
    const node = new AudioBufferSourceNode(context, { buffer, loop: true, playbackRate });
    node.start();
    return { node, close: () => node.stop() };
  };

export const openBuiltIn = plucksAt(1);

/** A fifth higher and quicker, so that a second listener can tell their sound from the first's. */
export const openSecondBuiltIn = plucksAt(1.5);
