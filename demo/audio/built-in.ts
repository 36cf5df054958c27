import { synthesisePlucks } from "./plucks.ts";
import { type Source, toAudioBuffer } from "./source.ts";

let buffer: AudioBuffer | undefined;

export async function openBuiltIn(context: AudioContext): Promise<Source> {
  buffer ??= toAudioBuffer(synthesisePlucks(context.sampleRate), context.sampleRate);
  const node = new AudioBufferSourceNode(context, { buffer, loop: true });
  node.start();
  return { node, close: () => node.stop() };
}
