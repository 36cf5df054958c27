import { toSpherical } from "../geometry/vector.ts";
import { dbToGain } from "../math/scalar.ts";
import { BED_GAIN, bedChannels } from "./beds.ts";
import type { SceneChannel } from "./scene-channel.ts";
import type { Scene } from "./scene-schema.ts";

type StereoGains = [left: number, right: number];

/** Between the front pair, at 30°, and the nearest surround. */
const FRONT_DEG = 40;

/**
 * ITU-R BS.775, table 2: L' = L + 0.707 C + 0.707 LS, with no LFE. A sound field is heard by two cardioids that face
 * apart: (W ± Y) / 2.
 */
function gainsOf({ position, gain = 1, harmonic }: SceneChannel): StereoGains {
  const half = gain / BED_GAIN / 2;
  if (harmonic) return harmonic.acn > 1 ? [0, 0] : [half, harmonic.acn === 0 ? half : -half];
  const isLfe = gain > BED_GAIN;
  if (isLfe || gain === 0) return [0, 0];
  if (Math.abs(position[1]) < 1e-6) return [Math.SQRT1_2, Math.SQRT1_2];
  const share = Math.abs(toSpherical(position).azimuthDeg) < FRONT_DEG ? 1 : Math.SQRT1_2;
  return position[1] > 0 ? [share, 0] : [0, share];
}

/** Each channel's share of plain stereo. Undefined for a scene with sources, which have no stereo of their own. */
export function downmixOf({ sources, beds }: Scene): StereoGains[] | undefined {
  if (sources.length > 0) return undefined;
  return beds.flatMap((bed) => {
    const level = dbToGain(bed.gainDb);
    return bedChannels({ layout: bed.layout })
      .map(gainsOf)
      .map(([left, right]): StereoGains => [level * left, level * right]);
  });
}
