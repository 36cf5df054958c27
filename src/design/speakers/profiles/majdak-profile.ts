import type { HrirSet } from "../../../acoustics/heads/hrir-set.ts";
import { shellsOf } from "../../../acoustics/heads/hrir-shells.ts";
import { smoothStep } from "../../../math/scalar.ts";
import { multiplyByGains } from "../../../math/spectrum.ts";
import { exactProfile } from "./exact-profile.ts";
import type { Profile } from "./profile.ts";

/** The paper stops at 16 kHz. A short slope in place of its edge keeps the filters from ringing. */
const TOP_HZ = { full: 16_000, none: 17_000 };
/** The paper's window is one-sided. */
const FADE_SECONDS = 0.0186;

/** A measured head's root-mean-square gain over all directions and frequencies, as the plant has it. */
function rmsGain(set: HrirSet): number {
  const energy = set.responses.reduce((sum, tap) => sum + tap * tap, 0);
  return shellsOf(set)[0].gain * Math.sqrt((energy * set.tapCount) / set.responses.length);
}

/**
 * The filters of Majdak, Masiero and Fels (2013): the exact inverse up to 16 kHz, with β applied to a
 * head whose level over all directions is 1.
 */
export const majdakProfile: Profile = {
  prepare(seat, seatPlain, seatReference, settings) {
    const exact = exactProfile.prepare(seat, seatPlain, seatReference, settings);
    const gains = settings.grid.frequenciesHz.map((frequencyHz) =>
      smoothStep(frequencyHz, TOP_HZ.none, TOP_HZ.full),
    );
    return (plant, plain, reference, maxDrive, filters) => {
      exact(plant, plain, reference, maxDrive, filters);
      for (let driver = 0; driver < filters.rows; driver++) {
        for (let ear = 0; ear < filters.columns; ear++) multiplyByGains(filters.path(driver, ear), gains);
      }
    };
  },
  scaling(head) {
    const headGain = head ? rmsGain(head) : 1;
    return (_plant, { rangeMetres }) => rangeMetres / headGain;
  },
  fadeFrames: (tapCount, sampleRate) => [0, Math.min(tapCount / 4, FADE_SECONDS * sampleRate)],
};
