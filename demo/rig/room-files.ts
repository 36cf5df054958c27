// A room in files that do not say which response is which, while the user is asked.
import { signal } from "@preact/signals";
import { reportProblem } from "../problems/problems.ts";
import { hasSpeakers } from "./kinds.ts";
import { inPathOrder } from "./path-names.ts";
import { rig } from "./rig.ts";

export interface RoomFiles {
  /** Each file holds one path, or one speaker's ears, or all of HeSuVi's speakers. */
  kind: "paths" | "speakers" | "hesuvi";
  /** In the order that is guessed. */
  files: File[];
}

/** Anything larger or longer is taken for a sound. REW's longest responses last 22 s. */
const MAX_WAV_BYTES = 2 ** 25;
const MAX_RESPONSE_SECONDS = 25;
const SNIFF_BYTES = 512;

export const askedRoomFiles = signal<RoomFiles | undefined>(undefined);

export const isWav = ({ name }: File): boolean => /\.wav$/i.test(name);

/** Without the zeros of UTF-16. */
const startOf = async (file: File): Promise<string> =>
  (
    await file
      .slice(0, SNIFF_BYTES)
      .text()
      .catch(() => "")
  ).replaceAll("\0", "");

function diesAway(sound: AudioBuffer): boolean {
  const halves = [0, 0];
  for (let channel = 0; channel < sound.numberOfChannels; channel++) {
    sound.getChannelData(channel).forEach((sample, frame) => {
      halves[Number(frame > sound.length / 2)] += sample ** 2;
    });
  }
  return halves[0] > 10 * halves[1];
}

/** 0 if the file cannot be a response. */
async function channelsOf(file: File): Promise<number> {
  if (!isWav(file)) return Number(/impulse response data saved by/i.test(await startOf(file)));
  if (file.size > MAX_WAV_BYTES) return 0;
  const sound = await new OfflineAudioContext(1, 1, 48_000).decodeAudioData(await file.arrayBuffer());
  // Seven channels are more often 6.1 surround than a HeSuVi room.
  if (sound.numberOfChannels === 7 && !diesAway(sound)) return 0;
  return sound.duration <= MAX_RESPONSE_SECONDS ? sound.numberOfChannels : 0;
}

async function kindOf(files: File[]): Promise<RoomFiles["kind"] | undefined> {
  const { speakers, listeners } = rig.value;
  const counts = new Set<number>();
  for (const file of files) {
    counts.add(await channelsOf(file).catch(() => 0));
    if (counts.has(0) || counts.size > 1) return undefined;
  }
  const [channels] = counts;
  if (files.length === 1 && (channels === 14 || channels === 7)) return "hesuvi";
  if (channels === 1 && (files.length > 1 || !isWav(files[0]))) return "paths";
  const isOneEach = files.length > 1 && files.length === speakers.length;
  return isOneEach && channels === 2 * listeners.length ? "speakers" : undefined;
}

/** Asks about the files if they look like a room, and resolves to whether they do. Paths may come a few at a time. */
export async function askAboutRoom(chosen: File[]): Promise<boolean> {
  for (const file of chosen) {
    if (!/measurement data measured by REW/i.test(await startOf(file))) continue;
    askedRoomFiles.value = undefined;
    reportProblem("measurement", {
      what: `“${file.name}” is a frequency response, which lacks the timing that a room needs.`,
      cure: "In REW, choose File > Export > Export impulse response as text, for each speaker and ear.",
    });
    return true;
  }
  const asked = askedRoomFiles.value;
  const earlier = asked?.kind === "paths" ? asked.files : [];
  const files = [...earlier.filter(({ name }) => !chosen.some((file) => file.name === name)), ...chosen];
  const kind = await kindOf(files);
  const isUsable = kind === "hesuvi" || (kind !== undefined && (hasSpeakers(rig.value) || !isWav(files[0])));
  const [first, second] = rig.value.speakers;
  const isRightFirst = second !== undefined && first.position[1] < second.position[1];
  askedRoomFiles.value = kind && isUsable ? { kind, files: inPathOrder(files, isRightFirst) } : undefined;
  return isUsable;
}
