// A room in files that state no places: a WAV file for each speaker, REW's exports for each path, or HeSuVi's file.
import type { RoomResponses } from "../acoustics/rooms/measured-room.ts";
import { usualLeadSeconds } from "../acoustics/sense/ear-cues.ts";
import { EarfieldError } from "../errors.ts";
import { toHeadFrame } from "../geometry/pose.ts";
import { counted } from "../io/counted.ts";
import { fileNameOf } from "../io/file-name.ts";
import { type RewResponse, readRewText } from "../io/rew-text.ts";
import { looksLikeSofa } from "../io/sofa/sofa-file.ts";
import { isHesuviCount, pickHesuviSpeakers } from "../io/wav/hesuvi.ts";
import { looksLikeWav, memorySource, readWavHeader } from "../io/wav/wav-header.ts";
import { checkResponseWav } from "../io/wav/wav-responses.ts";
import { readWav } from "../io/wav.ts";
import { peakIndex } from "../math/samples.ts";
import type { Rig } from "../rig/rig.ts";

interface ListedFile {
  name: string;
  sampleRate: number;
  channels: Float32Array[];
  /** Present if it is REW's text. */
  rew?: RewResponse;
}

const PAIRS = '"measured": [["LL.wav", "LR.wav"], ["RL.wav", "RR.wav"]]';
const SAME_OFFSET_DB = 0.1;
/** The delay between the ears for a speaker about 3° aside, and for one at 10°. */
const TOGETHER_SECONDS = 25e-6;
const APART_SECONDS = 85e-6;
/** REW keeps about a second before time zero. */
const MOST_START_GAP_SECONDS = 60;

export const needsEars = (ears: number): string =>
  `the rig's ${ears > 2 ? "listeners have" : "listener has"} ${ears} ears`;

/** A room in one file that is not SOFA, which only HeSuVi's can be. */
export async function fromOneFile(
  bytes: Uint8Array,
  name: string,
  { listeners, speakers }: Rig,
  warnings: string[],
): Promise<RoomResponses> {
  if (!looksLikeWav(bytes)) {
    readRewText(bytes, name);
    throw new EarfieldError(
      `${name} holds one path. List [left ear, right ear] for each speaker: ${PAIRS.replaceAll("wav", "txt")}.`,
    );
  }
  const header = await readWavHeader(memorySource(bytes), name);
  if (!isHesuviCount(header.channels)) {
    throw new EarfieldError(
      `${name} is a WAV file of ${counted(header.channels, "channel")}, and HeSuVi's have 14 or 7. List one for each speaker: "measured": ["left.wav", "right.wav"].`,
    );
  }
  if (listeners.length > 1) {
    throw new EarfieldError(
      `${name} is a HeSuVi file, with two ears, but ${needsEars(2 * listeners.length)}. Use it in a rig with one listener.`,
    );
  }
  checkResponseWav(header, name);
  const sound = await readWav(bytes, name);
  const places = toHeadFrame(
    listeners[0],
    speakers.map(({ position }) => position),
  );
  const { responses, note, warnings: doubts } = pickHesuviSpeakers(sound.channels, places, name);
  warnings.push(...sound.warnings, ...doubts);
  return { name, sampleRate: header.sampleRate, responses, delaysSamples: responses.map(() => [0, 0]), note };
}

async function readListed(
  bytes: Uint8Array,
  name: string,
  files: number,
  warnings: string[],
): Promise<ListedFile> {
  if (looksLikeSofa(bytes)) {
    throw new EarfieldError(
      `${name} is a SOFA file. Give one such file as "measured", with no square brackets.`,
    );
  }
  if (!looksLikeWav(bytes) && !/\.wav$/i.test(name)) {
    const rew = readRewText(bytes, name, files);
    return { name, sampleRate: rew.sampleRate, channels: [rew.samples], rew };
  }
  const header = await readWavHeader(memorySource(bytes), name);
  checkResponseWav(header, name, files);
  const sound = await readWav(bytes, name);
  warnings.push(...sound.warnings);
  return { name, sampleRate: header.sampleRate, channels: sound.channels };
}

function checkChannels({ name, channels: { length } }: ListedFile, isPerPath: boolean, ears: number): void {
  if (length === (isPerPath ? 1 : ears)) return;
  const has = `${name} has ${counted(length, "channel")}, but`;
  if (isPerPath) {
    throw new EarfieldError(
      `${has} "measured" lists a file for each speaker and ear. Make each file mono, or list only one for each speaker.`,
    );
  }
  const cure = isHesuviCount(length)
    ? 'Give a HeSuVi file alone as "measured", with no square brackets.'
    : `Give each speaker a file with a channel for each ear, left first, or a mono file for each ear: ${PAIRS}.`;
  throw new EarfieldError(`${has} ${needsEars(ears)}. ${cure}`);
}

function checkAlike(file: ListedFile, first: ListedFile): void {
  if (file.sampleRate !== first.sampleRate) {
    throw new EarfieldError(
      `${file.name} is at ${file.sampleRate} Hz, but ${first.name} is at ${first.sampleRate} Hz. Resample them to one rate.`,
    );
  }
  if (!file.rew !== !first.rew) {
    throw new EarfieldError(
      `Of ${first.name} and ${file.name}, one is text and one is WAV, so they share no time origin. Export all the paths in the same way.`,
    );
  }
  if (Math.abs((file.rew?.startSeconds ?? 0) - (first.rew?.startSeconds ?? 0)) > MOST_START_GAP_SECONDS) {
    throw new EarfieldError(
      `The start times of ${first.name} and ${file.name} are over a minute apart. Measure all the paths with one timing reference.`,
    );
  }
}

function rewWarnings(files: ListedFile[]): string[] {
  const warnings: string[] = [];
  const untimed = files.find(({ rew }) => rew?.timingReference === "none");
  if (untimed) {
    warnings.push(
      `${untimed.name} was measured with no timing reference, so the delay between the ears is probably lost. Measure again in REW with a loopback as the timing reference.`,
    );
  }
  const offsetOf = ({ rew }: ListedFile): number => rew?.offsetDb ?? 0;
  const shifted = files.find((file) => Math.abs(offsetOf(file) - offsetOf(files[0])) > SAME_OFFSET_DB);
  if (shifted) {
    warnings.push(
      `${files[0].name} and ${shifted.name} have data offsets of ${offsetOf(files[0])} and ${offsetOf(shifted)} dB, which are not applied. If the gain was changed between them, measure again with one gain.`,
    );
  }
  return warnings;
}

/** Each ear then takes its time zero from its own hearing of one speaker, which shifts one ear against the other. */
function referenceWarnings(bySpeaker: ListedFile[][], { listeners, speakers }: Rig): string[] {
  const places = toHeadFrame(
    listeners[0],
    speakers.map(({ position }) => position),
  );
  const reference = bySpeaker.findIndex((ears, speaker) => {
    const [left, right] = ears.map(({ rew }) =>
      rew?.timingReference === "acoustic"
        ? rew.startSeconds + peakIndex(rew.samples) / rew.sampleRate
        : Number.NaN,
    );
    return (
      Math.abs(left - right) <= Math.max(TOGETHER_SECONDS, 1 / ears[0].sampleRate) &&
      Math.abs(usualLeadSeconds(places[speaker])) > APART_SECONDS
    );
  });
  if (reference < 0) return [];
  const [left, right] = bySpeaker[reference];
  return [
    `${left.name} and ${right.name} peak together, though speakers[${reference}] is to one side. It was probably REW's acoustic timing reference, which gives each ear its own time zero. Measure again with a loopback, or with a reference speaker straight ahead.`,
  ];
}

function describePaths(bySpeaker: ListedFile[][]): string {
  const paths = bySpeaker.map((ears, speaker) => {
    const named = ears.map(({ name }, ear) => {
      const owner = ears.length > 2 ? ` of listeners[${ear >> 1}]` : "";
      return `the ${ear % 2 ? "right" : "left"} ear${owner} is ${name}`;
    });
    return `From speakers[${speaker}], ${named.join(" and ")}.`;
  });
  const basis = bySpeaker[0][0].rew
    ? "at the level and start time in its header"
    : "with the level and timing that it has";
  return `Each file was read as one path, ${basis}. ${paths.join(" ")}`;
}

/** `paths` has a file for each speaker, or for each speaker a file for each ear. */
export async function fromFileList(
  paths: readonly string[],
  rig: Rig,
  readFile: (path: string) => Promise<Uint8Array>,
  warnings: string[],
): Promise<RoomResponses> {
  const ears = 2 * rig.listeners.length;
  const isPerPath = paths.length > rig.speakers.length;
  const names = paths.map(fileNameOf);
  const files: ListedFile[] = [];
  for (const [at, path] of paths.entries()) {
    // Paths may differ only in their folders.
    const isShared = names.indexOf(names[at]) !== names.lastIndexOf(names[at]);
    const file = await readListed(await readFile(path), isShared ? path : names[at], paths.length, warnings);
    files.push(file);
    checkChannels(file, isPerPath, ears);
    checkAlike(file, files[0]);
  }
  warnings.push(...rewWarnings(files));
  const [{ sampleRate }] = files;
  const each = isPerPath ? ears : 1;
  const bySpeaker = rig.speakers.map((_, speaker) => files.slice(speaker * each, (speaker + 1) * each));
  warnings.push(...referenceWarnings(bySpeaker, rig));
  const startOf = ({ rew }: ListedFile): number => rew?.startSeconds ?? 0;
  const earliestSeconds = Math.min(...files.map(startOf));
  return {
    name: names.length === 2 ? names.join(" and ") : `${names[0]}${names.length > 2 ? " and the rest" : ""}`,
    sampleRate,
    responses: bySpeaker.map((own) => own.flatMap(({ channels }) => channels)),
    delaysSamples: bySpeaker.map((own) =>
      own.flatMap((file) => file.channels.map(() => (startOf(file) - earliestSeconds) * sampleRate)),
    ),
    note: isPerPath ? describePaths(bySpeaker) : undefined,
  };
}
