import { fromSpherical, ORIGIN } from "../geometry/vector.ts";
import { dbToGain } from "../math/scalar.ts";
import { REFERENCE_DISTANCE_METRES, type SceneChannel } from "./scene-channel.ts";

/** Far enough that leaning does not unbalance a bed. Its level is that of sources at the reference distance. */
export const BED_DISTANCE_METRES = 2;
const BED_GAIN = BED_DISTANCE_METRES / REFERENCE_DISTANCE_METRES;
/** The LFE channel is recorded 10 dB down (ITU-R BS.775). It plays from the front. */
const LFE_GAIN = dbToGain(10);

type VirtualSpeaker = readonly [azimuthDeg: number, elevationDeg?: number] | "LFE";

const FRONT: VirtualSpeaker[] = [[30], [-30], [0], "LFE"];
const SEVEN: VirtualSpeaker[] = [...FRONT, [135], [-135], [90], [-90]];

/** In the channel order of WAV files, at the angles of ITU-R BS.2051. */
const SPEAKERS: Record<string, VirtualSpeaker[]> = {
  "5.1": [...FRONT, [110], [-110]],
  "7.1": SEVEN,
  "7.1.4": [...SEVEN, [45, 45], [-45, 45], [135, 45], [-135, 45]],
};

export const BED_LAYOUTS = ["stereo", "5.1", "7.1", "7.1.4", "ambix1", "ambix2", "ambix3"] as const;

/** Channels that play from virtual speakers around the origin. */
export interface Bed {
  layout: (typeof BED_LAYOUTS)[number];
  /** Degrees between a stereo pair: 60 by default. */
  width?: number | undefined;
}

export function bedChannels({ layout, width = 60 }: Bed): SceneChannel[] {
  if (layout.startsWith("ambix")) {
    const order = Number(layout.at(-1));
    return Array.from({ length: (order + 1) ** 2 }, (_, acn) => ({
      position: ORIGIN,
      gain: BED_GAIN,
      inBed: true,
      harmonic: { order, acn },
    }));
  }
  const speakers: VirtualSpeaker[] = SPEAKERS[layout] ?? [[width / 2], [-width / 2]];
  return speakers.map((speaker) => {
    const [azimuthDeg, elevationDeg = 0] = speaker === "LFE" ? [0] : speaker;
    return {
      position: fromSpherical(azimuthDeg, elevationDeg, BED_DISTANCE_METRES),
      gain: BED_GAIN * (speaker === "LFE" ? LFE_GAIN : 1),
      inBed: true,
    };
  });
}
