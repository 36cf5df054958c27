import { openSoundFile, type SoundFile } from "earfield/web";
import { type Problem, ProblemError } from "../problems/problems.ts";
import type { OpenSource, Source } from "./source.ts";

/** A file that the browser can play. Most stream, so that their length does not matter. */
export interface AudioFile extends Omit<SoundFile, "playable"> {
  name: string;
  /** Absent if only the engine of `earfield play` has it. */
  file?: File;
  seconds?: number;
  /** Carries on from where it was last closed, and loops. */
  open: OpenSource;
  release(): void;
}

const canStream = (channels: number): boolean => channels <= 8 || channels === 12;

const MAX_UNSTREAMED_MEGABYTES = 256;

/**
 * A quick stop and play reopens a file before the fade-out has closed it. So only the first opening calls
 * `start`, later ones join its sound where it has got to, and the last to close ends it.
 */
function shareWhileOpen(): (start: () => Source) => Source {
  let playing: Source;
  let openCount = 0;
  return (start) => {
    if (openCount === 0) playing = start();
    openCount++;
    const close = (): void => {
      if (--openCount === 0) playing.close();
    };
    return { node: playing.node, close };
  };
}

/** Chromium's element never starts with 9 or 16 channels, so such a file is decoded whole. */
function inMemory(file: File, sound: Omit<SoundFile, "playable">, unplayable: Problem): AudioFile {
  if (file.size > MAX_UNSTREAMED_MEGABYTES * 2 ** 20) {
    throw new ProblemError({
      what: `“${file.name}” has ${sound.channels} channels, and the page plays such a file only up to ${MAX_UNSTREAMED_MEGABYTES} MB.`,
      cure: "Shorten it, or use earfield render.",
    });
  }
  let decoding: Promise<AudioBuffer> | undefined;
  let playedSeconds = 0;
  const start = (context: AudioContext, buffer: AudioBuffer): Source => {
    const node = new AudioBufferSourceNode(context, { buffer, loop: true });
    const startTime = context.currentTime - playedSeconds;
    node.start(0, playedSeconds % buffer.duration);
    const close = (): void => {
      playedSeconds = context.currentTime - startTime;
      node.stop();
    };
    return { node, close };
  };
  const join = shareWhileOpen();
  const open: OpenSource = async (context) => {
    decoding ??= file.arrayBuffer().then((bytes) => context.decodeAudioData(bytes));
    const buffer = await decoding.catch(() => {
      decoding = undefined;
      throw new ProblemError(unplayable);
    });
    return join(() => start(context, buffer));
  };
  return { ...sound, name: file.name, file, open, release: () => undefined };
}

export async function loadAudioFile(file: File): Promise<AudioFile> {
  const opening = await file.slice(0, 12).arrayBuffer();
  const start = String.fromCharCode(...new Uint8Array(opening));
  // Chromium takes these samples the wrong way round, and plays them as noise at full scale.
  if (start.startsWith("RIFX")) {
    throw new ProblemError({
      what: `“${file.name}” is a big-endian WAV file (RIFX), which browsers misread.`,
      cure: "Save it again as an ordinary WAV or FLAC file, or use earfield render.",
    });
  }
  const unplayable: Problem = {
    what: `“${file.name}” is not a sound that this browser can play.`,
    cure: start.endsWith("WAVE")
      ? "This WAV file may be 64-bit, compressed or damaged. Save it again as 16-bit, 24-bit or 32-bit float, or use earfield render."
      : "It may be damaged. Try a WAV, FLAC, MP3 or Ogg file.",
  };
  const { playable, ...sound } = await openSoundFile(file);
  if (!canStream(sound.channels)) return inMemory(playable, sound, unplayable);
  const url = URL.createObjectURL(playable);
  const element = new Audio(url);
  element.loop = true;
  const isReadable = await new Promise<boolean>((resolve) => {
    element.onloadedmetadata = () => resolve(element.duration > 0);
    element.onerror = () => resolve(false);
  });
  if (!isReadable) {
    URL.revokeObjectURL(url);
    throw new ProblemError(unplayable);
  }

  // An element can be tied to a context only once.
  let node: MediaElementAudioSourceNode | undefined;
  const join = shareWhileOpen();
  const open: OpenSource = async (context, onLost) => {
    const source = join(() => {
      node ??= context.createMediaElementSource(element);
      return { node, close: () => element.pause() };
    });
    element.onerror = () => onLost(unplayable);
    await element.play().catch(() => {
      source.close();
      throw new ProblemError(unplayable);
    });
    return source;
  };
  return {
    ...sound,
    name: file.name,
    file: playable,
    seconds: element.duration,
    open,
    release: () => URL.revokeObjectURL(url),
  };
}
