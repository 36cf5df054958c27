// Sounds as the engine takes them: whole, and as samples.
import type { ClipShape } from "../../src/engine/remote-protocol.ts";
import { EAR_CHECK_SECONDS, type Ear, playEarCheck } from "../playback/ear-check.ts";
import { ProblemError } from "../problems/problems.ts";
import type { AudioFile } from "../sound/audio-file.ts";
import { checkUpload } from "./engine-link.ts";

export const shapeOf = ({ numberOfChannels, sampleRate }: AudioBuffer): ClipShape => ({
  channels: numberOfChannels,
  sampleRate,
});

export const bytesOf = (clip: AudioBuffer): Uint8Array<ArrayBuffer>[] =>
  Array.from({ length: clip.numberOfChannels }, (_, channel) => {
    const { buffer, byteOffset, byteLength } = clip.getChannelData(channel);
    return new Uint8Array(buffer, byteOffset, byteLength);
  });

export async function decodeFile(
  { name, file, channels, lengthSeconds }: AudioFile,
  sampleRate: number,
): Promise<AudioBuffer> {
  const what = `“${name}”`;
  if (!file) throw new ProblemError({ what: `This page no longer has ${what}.`, cure: "Choose it again." });
  const checkFrames = (frames: number): void =>
    checkUpload(frames * Math.max(2, channels) * Float32Array.BYTES_PER_ELEMENT, what);
  // Before it is decoded, which takes as much memory. A stream may not know its length.
  checkUpload(file.size, what);
  if (Number.isFinite(lengthSeconds.peek())) checkFrames(lengthSeconds.peek() * sampleRate);
  const decoder = new OfflineAudioContext(1, 1, sampleRate);
  const clip = await decoder.decodeAudioData(await file.arrayBuffer()).catch(() => {
    throw new ProblemError({
      what: `${what} could not be decoded.`,
      cure: "Try a WAV, FLAC, MP3 or Ogg file.",
    });
  });
  checkFrames(clip.length);
  lengthSeconds.value = clip.duration;
  return clip;
}

/** Mixed as the page's own engine would mix it. */
export async function withChannels(clip: AudioBuffer, channels: number): Promise<AudioBuffer> {
  if (clip.numberOfChannels === channels) return clip;
  const context = new OfflineAudioContext(channels, clip.length, clip.sampleRate);
  const source = new AudioBufferSourceNode(context, { buffer: clip });
  source.connect(context.destination);
  source.start();
  return context.startRendering();
}

export function renderEarCheck(ear: Ear, sampleRate: number): Promise<AudioBuffer> {
  const context = new OfflineAudioContext(2, Math.round(EAR_CHECK_SECONDS * sampleRate), sampleRate);
  void playEarCheck(ear, context.destination);
  return context.startRendering();
}
