import { type Problem, ProblemError } from "../state/problems.ts";
import type { OpenSource } from "./source.ts";

/** A file that the browser can play. It streams, so its length does not matter. */
export interface AudioFile {
  name: string;
  channels: number;
  /** Carries on from where it was last closed, and loops. */
  open: OpenSource;
  release(): void;
}

const OPENING_BYTES = 2 ** 19;
const MAX_DECODED_BYTES = 2 ** 24;

/** An element does not tell, so the file's opening is decoded, or all of a small file. Failing that, it is stereo. */
async function countChannels(file: File): Promise<number> {
  const decoder = new OfflineAudioContext(1, 1, 48_000);
  for (const part of [file.slice(0, OPENING_BYTES), ...(file.size <= MAX_DECODED_BYTES ? [file] : [])]) {
    const decoded = await decoder.decodeAudioData(await part.arrayBuffer()).catch(() => undefined);
    if (decoded) return decoded.numberOfChannels;
  }
  return 2;
}

export async function loadAudioFile(file: File): Promise<AudioFile> {
  const unplayable: Problem = {
    what: `“${file.name}” is not a sound that this browser can play.`,
    cure: "It may be damaged. Try a WAV, FLAC, MP3 or Ogg file.",
  };
  const url = URL.createObjectURL(file);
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
  // Counted, because a quick stop and play reopens the file before the fade-out has closed it.
  let openCount = 0;
  const open: OpenSource = async (context, onLost) => {
    node ??= context.createMediaElementSource(element);
    element.onerror = () => onLost(unplayable);
    const close = (): void => {
      if (--openCount === 0) element.pause();
    };
    openCount++;
    await element.play().catch(() => {
      close();
      throw new ProblemError(unplayable);
    });
    return { node, close };
  };
  return {
    name: file.name,
    channels: await countChannels(file),
    open,
    release: () => URL.revokeObjectURL(url),
  };
}
