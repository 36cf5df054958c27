import type { Recording } from "earfield/measure";
import type { Ear } from "../../playback/ear-check.ts";
import { type Problem, ProblemError } from "../../problems/problems.ts";
import { readBytes } from "../../storage/files.ts";
import { EARS } from "../progress.ts";

const MAX_MEGABYTES = 64;
const MAX_MINUTES = 5;
const DECODED_RATE_HZ = 48_000;

/** The ear that a file's name gives. A phone names a memo after its street, so "Brighton Road" gives none. */
export function earNamedIn(name: string): Ear | undefined {
  const words = name.replace(/([a-z])([A-Z])/g, "$1 $2").toLowerCase();
  const named = EARS.filter((ear) => new RegExp(`(^|[^a-z])${ear}(ear)?($|[^a-z])`).test(words));
  return named.length === 1 ? named[0] : undefined;
}

/** The left ear's first: by the word in a name if there is one, or else as a recorder numbers them. */
export function inOrderOfEars<T extends { name: string }>(files: T[]): T[] {
  const rank = ({ name }: T): number =>
    Number(earNamedIn(name) === "right") - Number(earNamedIn(name) === "left");
  // Without its ending, "Memo" comes before "Memo 2".
  const stem = ({ name }: T): string => name.replace(/\.\w+$/, "");
  return files.toSorted(
    (a, b) => rank(a) - rank(b) || stem(a).localeCompare(stem(b), "en", { numeric: true }),
  );
}

export function whyUndecodable(name: string, bytes: Uint8Array): Problem {
  const text = new TextDecoder("latin1").decode(bytes);
  if (/^(....ftyp|caff)/s.test(text) && text.includes("alac")) {
    return {
      what: `“${name}” is in Apple Lossless (ALAC), which this browser cannot open.`,
      cure: "On the phone, set Voice Memos' Audio Quality to Compressed, in Settings, and record again. Or convert the file to WAV.",
    };
  }
  return {
    what: `“${name}” is not a recording that this browser can open.`,
    cure: "Save it as M4A (AAC), WAV, FLAC or MP3, and try again.",
  };
}

export async function decodeRecording(file: File): Promise<Recording> {
  const [bytes] = await readBytes([file], MAX_MEGABYTES);
  const decoded = await new OfflineAudioContext(1, 1, DECODED_RATE_HZ)
    .decodeAudioData(bytes.slice().buffer)
    .catch(() => {
      throw new ProblemError(whyUndecodable(file.name, bytes));
    });
  if (decoded.duration > 60 * MAX_MINUTES) {
    throw new ProblemError({
      what: `“${file.name}” is more than ${MAX_MINUTES} minutes long.`,
      cure: "Trim it to the part with the sweeps, and try again.",
    });
  }
  return {
    sampleRate: decoded.sampleRate,
    channels: Array.from({ length: decoded.numberOfChannels }, (_, at) => decoded.getChannelData(at)),
  };
}
