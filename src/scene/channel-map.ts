interface SpeakerRow {
  /** From ITU-R BS.2051. */
  azimuthDeg: number;
  elevationDeg?: number;
  /** What PulseAudio, PipeWire and ALSA call it. */
  aliases: readonly string[];
}

/** The speakers of a WAV file's channel mask, from its lowest bit up, by the names that ffmpeg gives them. */
// biome-ignore format: rows of the horizontal and the raised speakers
export const SPEAKER_NAMES = [
  "FL", "FR", "FC", "LFE", "BL", "BR", "FLC", "FRC", "BC", "SL", "SR",
  "TC", "TFL", "TFC", "TFR", "TBL", "TBC", "TBR",
] as const;

export type SpeakerName = (typeof SPEAKER_NAMES)[number];
/** The speaker that each channel is meant for. */
export type ChannelMap = readonly SpeakerName[];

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
};

const SIDES: ChannelMap = ["SL", "SR"];
const BACKS: ChannelMap = ["BL", "BR"];
/** Where the surrounds stand when there is only one pair, whichever name it has (ITU-R BS.775). */
const ONLY_SURROUNDS_DEG = 110;

/** The speaker that any of its names means, in any case. */
export function speakerNamed(name: string): SpeakerName | undefined {
  const wanted = name.trim().toLowerCase();
  return SPEAKER_NAMES.find((speaker) =>
    [speaker, ...SPEAKERS[speaker].aliases].some((known) => known.toLowerCase() === wanted),
  );
}

/** Undefined if any name is not a speaker's, such as a sound server's `aux0`. */
export function mapOfNames(names: readonly string[]): ChannelMap | undefined {
  const map = names.flatMap((name) => speakerNamed(name) ?? []);
  return map.length === names.length ? map : undefined;
}

/** From WAVE_FORMAT_EXTENSIBLE's mask. Undefined unless it names one speaker for each channel. */
export function mapOfMask(mask: number, channels: number): ChannelMap | undefined {
  const map = SPEAKER_NAMES.filter((_, bit) => (mask >>> bit) & 1);
  return map.length === channels ? map : undefined;
}

/** [channel]: where its speaker stands. */
export function directionsOf(map: ChannelMap): { azimuthDeg: number; elevationDeg: number }[] {
  const pairs = [SIDES, BACKS].filter((pair) => pair.some((speaker) => map.includes(speaker)));
  return map.map((speaker) => {
    const { azimuthDeg, elevationDeg = 0 } = SPEAKERS[speaker];
    const isOnlySurround = pairs.length === 1 && pairs[0].includes(speaker);
    return {
      azimuthDeg: isOnlySurround ? Math.sign(azimuthDeg) * ONLY_SURROUNDS_DEG : azimuthDeg,
      elevationDeg,
    };
  });
}
