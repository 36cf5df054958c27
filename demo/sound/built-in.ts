import { computed, type ReadonlySignal } from "@preact/signals";
import { volumeGain } from "../playback/levels.ts";
import { rig } from "../rig/rig.ts";
import { FIRST_VOLUME, pieceGainOnRig } from "./built-in-level.ts";
import { type OpenSource, toAudioBuffer } from "./source.ts";

/** In the order of the piece's channels. */
export const INSTRUMENTS = ["Harp", "Bell", "Bass", "Shaker"] as const;

let trim: number | undefined;

/**
 * The first of the app's own sounds on a visit is no louder than on a first visit, however high the volume was left
 * for a quiet recording. From then on the volume acts on them as on any sound.
 */
export function volumeTrim(): number {
  trim ??= Math.min(1, FIRST_VOLUME / volumeGain.peek());
  return trim;
}

export const pieceGain = computed(() => pieceGainOnRig(rig.value));

function atLevel(channels: Float32Array[], sampleRate: number): AudioBuffer {
  const gain = volumeTrim() * pieceGain.peek();
  for (const samples of channels) for (let frame = 0; frame < samples.length; frame++) samples[frame] *= gain;
  return toAudioBuffer(channels, sampleRate);
}

/** The music is fetched only when it is first played. */
export const renderBuiltIn = async (sampleRate: number): Promise<AudioBuffer> =>
  atLevel((await import("./piece.ts")).pieceSamples(sampleRate), sampleRate);

const renderMusicBox = async (sampleRate: number): Promise<AudioBuffer> =>
  atLevel([(await import("./piece.ts")).musicBoxSamples(sampleRate)], sampleRate);

/** The opener is replaced when the gain changes, so that the sound starts again at the new level. */
const looped = (render: (sampleRate: number) => Promise<AudioBuffer>): ReadonlySignal<OpenSource> =>
  computed((): OpenSource => {
    void pieceGain.value;
    let buffer: AudioBuffer | undefined;
    return async (context) => {
      buffer ??= await render(context.sampleRate);
      const node = new AudioBufferSourceNode(context, { buffer, loop: true });
      node.start();
      return { node, close: () => node.stop() };
    };
  });

export const openBuiltIn = looped(renderBuiltIn);
export const openSecondBuiltIn = looped(renderMusicBox);
