import { fromSpherical, ORIGIN } from "../geometry/vector.ts";
import { dbToGain } from "../math/scalar.ts";
import { type ChannelMap, directionsOf, isLfe } from "./channel-map.ts";
import { FUMA_LABELS, HARMONICS, orderOf, SN3D_LABELS } from "./harmonic-labels.ts";
import { REFERENCE_DISTANCE_METRES, type SceneChannel } from "./scene-channel.ts";

/** Far enough that leaning does not unbalance a bed. Its level is that of sources at the reference distance. */
export const BED_DISTANCE_METRES = 2;
export const BED_GAIN = BED_DISTANCE_METRES / REFERENCE_DISTANCE_METRES;
/** The LFE channel is recorded 10 dB down (ITU-R BS.775). It plays from the front. */
const LFE_GAIN = dbToGain(10);

export const BED_LAYOUTS = [
  "stereo",
  "5.1",
  "7.1",
  "7.1.4",
  "ambix1",
  "ambix2",
  "ambix3",
  "fuma1",
  "fuma2",
  "fuma3",
] as const;

const FIVE: ChannelMap = ["FL", "FR", "FC", "LFE", "BL", "BR"];
/** Speakers are in the channel order of WAV files. */
const MAPS: Record<(typeof BED_LAYOUTS)[number], ChannelMap> = {
  stereo: ["FL", "FR"],
  "5.1": FIVE,
  "7.1": [...FIVE, "SL", "SR"],
  "7.1.4": [...FIVE, "SL", "SR", "TFL", "TFR", "TBL", "TBR"],
  ambix1: SN3D_LABELS.slice(0, 4),
  ambix2: SN3D_LABELS.slice(0, 9),
  ambix3: SN3D_LABELS,
  fuma1: FUMA_LABELS.slice(0, 4),
  fuma2: FUMA_LABELS.slice(0, 9),
  fuma3: FUMA_LABELS,
};

export const MUSIC_WAYS = ["wide", "speakers"] as const;
const USUAL_WIDTH_DEG = 60;
const WIDE_WIDTH_DEG = 120;

/** Channels that play from virtual speakers around the origin. */
export interface Bed {
  /** A layout's name, or each channel's label in any order, such as `["FL", "FR", "BL", "BR"]` or `["W", "X", "Y"]`. */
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

/** A sound field of mixed order is decoded at its highest, with silence for the harmonics that it lacks. */
function mappedChannels(map: ChannelMap): SceneChannel[] {
  const order = Math.max(1, ...map.map((label) => orderOf(HARMONICS.get(label)?.acn ?? 0)));
  return directionsOf(map).map(({ azimuthDeg, elevationDeg }, channel) => {
    const label = map[channel];
    const harmonic = HARMONICS.get(label);
    if (!harmonic)
      return virtualSpeaker(azimuthDeg, elevationDeg, label === "NA" ? 0 : isLfe(label) ? LFE_GAIN : 1);
    return {
      position: ORIGIN,
      gain: BED_GAIN * harmonic.gain,
      inBed: true,
      harmonic: { order, acn: harmonic.acn },
    };
  });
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

export const mapOfLayout = (layout: Bed["layout"]): ChannelMap =>
  typeof layout === "string" ? MAPS[layout] : layout;

export const bedChannels = (bed: Bed): SceneChannel[] =>
  bed.layout === "stereo" ? stereoChannels(bed) : mappedChannels(mapOfLayout(bed.layout));
