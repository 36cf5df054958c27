import type { Problem } from "../problems/problems.ts";

/** Something that is making sound, until it is closed. */
export interface Source {
  node: AudioNode;
  /** Only for one that fades in and out by itself. It is silent until then. */
  start?(riseSeconds: number): void;
  close(): void;
}

/** `onLost` is called if the sound ends by itself: with a problem, unless the user meant it to. */
export type OpenSource = (context: AudioContext, onLost: (problem?: Problem) => void) => Promise<Source>;

const FADE_IN_SECONDS = 0.25;
/** A time constant: after twelve of them, nothing is left. */
const FADE_OUT_SECONDS = 0.04;

/**
 * Fades a source in. The function that it returns fades it out and closes it. A track that `followsOn` from another
 * comes in at once.
 */
export function fadeIn(source: Source, destination: AudioNode, followsOn = false): () => void {
  if (source.start) {
    source.node.connect(destination);
    source.start(followsOn ? 0 : FADE_IN_SECONDS);
    return source.close;
  }
  const { context } = destination;
  const rise = new GainNode(context, { gain: 0 });
  // A second gain, so that stopping half way up needs no cancelled ramp.
  const fall = new GainNode(context);
  source.node.connect(rise).connect(fall).connect(destination);
  rise.gain.setValueAtTime(0, context.currentTime);
  rise.gain.linearRampToValueAtTime(1, context.currentTime + FADE_IN_SECONDS);

  return () => {
    fall.gain.setTargetAtTime(0, context.currentTime, FADE_OUT_SECONDS);
    setTimeout(
      () => {
        source.node.disconnect(rise);
        fall.disconnect();
        source.close();
      },
      12 * 1000 * FADE_OUT_SECONDS,
    );
  };
}

export function toAudioBuffer(channels: Float32Array[], sampleRate: number): AudioBuffer {
  const buffer = new AudioBuffer({
    numberOfChannels: channels.length,
    length: channels[0].length,
    sampleRate,
  });
  for (const [index, samples] of channels.entries()) buffer.getChannelData(index).set(samples);
  return buffer;
}
