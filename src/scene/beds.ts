import { fromSpherical, ORIGIN } from "../geometry/vector.ts";
import { dbToGain } from "../math/scalar.ts";
import { type ChannelMap, directionsOf } from "./channel-map.ts";
import { REFERENCE_DISTANCE_METRES, type SceneChannel } from "./scene-channel.ts";

/** Far enough that leaning does not unbalance a bed. Its level is that of sources at the reference distance. */
export const BED_DISTANCE_METRES = 2;
export const BED_GAIN = BED_DISTANCE_METRES / REFERENCE_DISTANCE_METRES;
/** The LFE channel is recorded 10 dB down (ITU-R BS.775). It plays from the front. */
const LFE_GAIN = dbToGain(10);

const FIVE: ChannelMap = ["FL", "FR", "FC", "LFE", "BL", "BR"];
/** In the channel order of WAV files. */
const MAPS: Record<string, ChannelMap | undefined> = {
  "5.1": FIVE,
  "7.1": [...FIVE, "SL", "SR"],
  "7.1.4": [...FIVE, "SL", "SR", "TFL", "TFR", "TBL", "TBR"],
};

export const BED_LAYOUTS = ["stereo", "5.1", "7.1", "7.1.4", "ambix1", "ambix2", "ambix3"] as const;

export const MUSIC_WAYS = ["wide", "speakers"] as const;
const USUAL_WIDTH_DEG = 60;
const WIDE_WIDTH_DEG = 120;

/** Channels that play from virtual speakers around the origin. */
export interface Bed {
  /** A layout's name, or each channel's speaker in any order, such as `["FL", "FR", "BL", "BR"]`. */
  layout: (typeof BED_LAYOUTS)[number] | ChannelMap;
  /** Degrees between a stereo pair: 60 by default, or 120 if it is played as `wide`. */
  width?: number | undefined;
  /** For ordinary stereo music. Both ways keep its loudness, and the timbre of a sound in the centre. */
  playAs?: (typeof MUSIC_WAYS)[number] | undefined;
}

function virtualSpeaker(azimuthDeg: number, elevationDeg = 0, gain = 1): SceneChannel {
  return {
    position: fromSpherical(azimuthDeg, elevationDeg, BED_DISTANCE_METRES),
    gain: BED_GAIN * gain,
    inBed: true,
  };
}

function mappedChannels(map: ChannelMap): SceneChannel[] {
  return directionsOf(map).map(({ azimuthDeg, elevationDeg }, channel) =>
    virtualSpeaker(azimuthDeg, elevationDeg, map[channel] === "LFE" ? LFE_GAIN : 1),
  );
}

function ambixChannels(order: number): SceneChannel[] {
  return Array.from({ length: (order + 1) ** 2 }, (_, acn) => ({
    position: ORIGIN,
    gain: BED_GAIN,
    inBed: true,
    harmonic: { order, acn },
  }));
}

function stereoChannels({
  playAs,
  width = playAs === "wide" ? WIDE_WIDTH_DEG : USUAL_WIDTH_DEG,
}: Bed): SceneChannel[] {
  const [left, right] = [virtualSpeaker(width / 2), virtualSpeaker(-width / 2)];
  if (!playAs) return [left, right];
  // The designer sets their level.
  return [
    { ...left, gain: 1, ofMusic: "left" },
    { ...right, gain: 1, ofMusic: "right" },
  ];
}

export function bedChannels(bed: Bed): SceneChannel[] {
  const { layout } = bed;
  if (typeof layout !== "string") return mappedChannels(layout);
  if (layout.startsWith("ambix")) return ambixChannels(Number(layout.at(-1)));
  const map = MAPS[layout];
  return map ? mappedChannels(map) : stereoChannels(bed);
}
