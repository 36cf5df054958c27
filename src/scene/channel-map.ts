import { dot, fromSpherical, type Vector3 } from "../geometry/vector.ts";
import { FUMA_LABELS, HARMONICS, type HarmonicLabel, N3D_LABELS, SN3D_LABELS } from "./harmonic-labels.ts";

interface SpeakerRow {
  /** From ITU-R BS.2051. */
  azimuthDeg: number;
  elevationDeg?: number;
  /** What PulseAudio, PipeWire and ALSA call it. */
  aliases: readonly string[];
}

/** Speakers, by the names that ffmpeg gives them. The first 18 are a WAV file's channel mask, from its lowest bit up. */
// biome-ignore format: rows of a mask's horizontal and raised speakers, and of the rest
export const SPEAKER_NAMES = [
  "FL", "FR", "FC", "LFE", "BL", "BR", "FLC", "FRC", "BC", "SL", "SR",
  "TC", "TFL", "TFC", "TFR", "TBL", "TBC", "TBR",
  "WL", "WR", "SDL", "SDR", "LFE2", "TSL", "TSR", "BFC", "BFL", "BFR",
] as const;

export type SpeakerName = (typeof SPEAKER_NAMES)[number];
/** What a channel holds: a speaker's signal, a harmonic of a sound field, or, as `NA`, nothing to be played. */
export type ChannelLabel = SpeakerName | HarmonicLabel | "NA";
/** What each channel holds. */
export type ChannelMap = readonly ChannelLabel[];

export const CHANNEL_LABELS: readonly [ChannelLabel, ...ChannelLabel[]] = [
  ...SPEAKER_NAMES,
  ...FUMA_LABELS,
  ...SN3D_LABELS,
  ...N3D_LABELS,
  "NA",
];
const MASK_BITS = 18;

const SPEAKERS: Record<SpeakerName, SpeakerRow> = {
  FL: { azimuthDeg: 30, aliases: ["front-left", "left"] },
  FR: { azimuthDeg: -30, aliases: ["front-right", "right"] },
  FC: { azimuthDeg: 0, aliases: ["front-center", "center", "mono"] },
  LFE: { azimuthDeg: 0, aliases: ["subwoofer"] },
  BL: { azimuthDeg: 135, aliases: ["rear-left", "RL"] },
  BR: { azimuthDeg: -135, aliases: ["rear-right", "RR"] },
  FLC: { azimuthDeg: 15, aliases: ["front-left-of-center"] },
  FRC: { azimuthDeg: -15, aliases: ["front-right-of-center"] },
  BC: { azimuthDeg: 180, aliases: ["rear-center", "RC"] },
  SL: { azimuthDeg: 90, aliases: ["side-left"] },
  SR: { azimuthDeg: -90, aliases: ["side-right"] },
  TC: { azimuthDeg: 0, elevationDeg: 90, aliases: ["top-center"] },
  TFL: { azimuthDeg: 45, elevationDeg: 45, aliases: ["top-front-left"] },
  TFC: { azimuthDeg: 0, elevationDeg: 45, aliases: ["top-front-center"] },
  TFR: { azimuthDeg: -45, elevationDeg: 45, aliases: ["top-front-right"] },
  TBL: { azimuthDeg: 135, elevationDeg: 45, aliases: ["top-rear-left", "TRL"] },
  TBC: { azimuthDeg: 180, elevationDeg: 45, aliases: ["top-rear-center", "TRC"] },
  TBR: { azimuthDeg: -135, elevationDeg: 45, aliases: ["top-rear-right", "TRR"] },
  WL: { azimuthDeg: 60, aliases: ["FLW"] },
  WR: { azimuthDeg: -60, aliases: ["FRW"] },
  SDL: { azimuthDeg: 90, aliases: ["SSL"] },
  SDR: { azimuthDeg: -90, aliases: ["SSR"] },
  LFE2: { azimuthDeg: 0, aliases: [] },
  TSL: { azimuthDeg: 90, elevationDeg: 45, aliases: [] },
  TSR: { azimuthDeg: -90, elevationDeg: 45, aliases: [] },
  BFC: { azimuthDeg: 0, elevationDeg: -30, aliases: [] },
  BFL: { azimuthDeg: 45, elevationDeg: -30, aliases: [] },
  BFR: { azimuthDeg: -45, elevationDeg: -30, aliases: [] },
};

const SIDES: ChannelMap = ["SL", "SR"];
const BACKS: ChannelMap = ["BL", "BR"];
/** Where the surrounds stand when there is only one pair, whichever name it has (ITU-R BS.775). */
const ONLY_SURROUNDS_DEG = 110;

/** The two channels of a stereo mix, as ffmpeg calls them. Beside other channels they would play everything twice. */
const MIXED_DOWN: Record<string, SpeakerName | undefined> = { DL: "FL", DR: "FR" };

const isSpeaker = (label: ChannelLabel): label is SpeakerName => label in SPEAKERS;
export const isLfe = (label: ChannelLabel): boolean => label.startsWith("LFE");
export const isSoundField = (map: ChannelMap): boolean => map.some((label) => HARMONICS.has(label));

const LABELS_BY_NAME = new Map(
  CHANNEL_LABELS.flatMap((label) =>
    [label, ...(isSpeaker(label) ? SPEAKERS[label].aliases : [])].map(
      (name) => [name.toLowerCase(), label] as const,
    ),
  ),
);

/** The label that any of its names means, in any case. */
export const labelNamed = (name: string): ChannelLabel | undefined =>
  LABELS_BY_NAME.get(name.trim().toLowerCase());

/** A sound field needs its W. Without this rule, L and R would pass for two of Furse-Malham's letters. */
export const isWhole = (map: ChannelMap): boolean =>
  !isSoundField(map) || map.some((label) => HARMONICS.get(label)?.acn === 0);

/** Undefined if any name is unknown, such as a sound server's `aux0`. */
export function mapOfNames(names: readonly string[]): ChannelMap | undefined {
  const map = names.flatMap((name) => {
    if (!Object.hasOwn(MIXED_DOWN, name)) return labelNamed(name) ?? [];
    return (names.length === 2 && MIXED_DOWN[name]) || "NA";
  });
  return map.length === names.length && isWhole(map) ? map : undefined;
}

/**
 * From WAVE_FORMAT_EXTENSIBLE's mask, in which spare bits mean nothing and spare channels have no speaker. Undefined
 * for a mask of mono or stereo on more channels, which a program has merely failed to change.
 */
export function mapOfMask(mask: number, channels: number): ChannelMap | undefined {
  const speakers = SPEAKER_NAMES.slice(0, MASK_BITS).filter((_, bit) => (mask >>> bit) & 1);
  if (speakers.length < Math.min(channels, 3)) return undefined;
  return Array.from({ length: channels }, (_, channel) => speakers[channel] ?? "NA");
}

export function nearestSpeaker(direction: Vector3): SpeakerName {
  const nearness = (speaker: SpeakerName): number =>
    dot(direction, fromSpherical(SPEAKERS[speaker].azimuthDeg, SPEAKERS[speaker].elevationDeg ?? 0, 1));
  return SPEAKER_NAMES.reduce((best, speaker) => (nearness(speaker) > nearness(best) ? speaker : best));
}

/** [channel]: where its speaker stands. A channel that has none is given the front. */
export function directionsOf(map: ChannelMap): { azimuthDeg: number; elevationDeg: number }[] {
  const pairs = [SIDES, BACKS].filter((pair) => pair.some((speaker) => map.includes(speaker)));
  return map.map((label) => {
    const { azimuthDeg, elevationDeg = 0 } = SPEAKERS[isSpeaker(label) ? label : "FC"];
    const isOnlySurround = pairs.length === 1 && pairs[0].includes(label);
    return {
      azimuthDeg: isOnlySurround ? Math.sign(azimuthDeg) * ONLY_SURROUNDS_DEG : azimuthDeg,
      elevationDeg,
    };
  });
}
