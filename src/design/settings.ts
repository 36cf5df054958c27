import type { MeasuredRoom } from "../acoustics/rooms/measured-room.ts";
import { EarfieldError } from "../errors.ts";
import { distance } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";
import { fftGrid } from "../math/frequency-grid.ts";
import { dbToGain, nextPowerOfTwo } from "../math/scalar.ts";
import { zonesOf } from "../rig/bands.ts";
import { METHODS } from "../rig/methods.ts";
import { PROFILES } from "../rig/profiles.ts";
import { type Rig, routingOf } from "../rig/rig.ts";
import { roomPlanOf } from "../rig/room-plan.ts";
import { riseLength } from "./cups/rise-length.ts";
import type { FirLayout } from "./fir.ts";
import { CROSSOVER_RING_PERIODS } from "./speakers/crossover.ts";
import type { Profile, ProfileSettings } from "./speakers/profiles/profile.ts";
import { PROFILE_DESIGNS } from "./speakers/profiles/profiles.ts";

/** Shorter filters are cut from a design at this size, which keeps time aliasing out of them. */
const MIN_FFT_SECONDS = 0.02;

export interface DesignSettings extends FirLayout, ProfileSettings {
  profile: Profile;
  fftSize: number;
}

/** How much later than the nearest speaker the furthest one is heard. Filters need room to line them up. */
function spreadSeconds({ speakers, listeners, speedOfSound }: Rig): number {
  const ranges = listeners.flatMap((listener) =>
    speakers.map(({ position }) => distance(position, listener.position)),
  );
  if (ranges.length === 0) return 0;
  return (Math.max(...ranges) - Math.min(...ranges)) / speedOfSound;
}

/** The rig's `design` section with its method's or profile's defaults filled in. */
export function designSettings(rig: Rig, room?: MeasuredRoom): DesignSettings {
  const { sampleRate, design } = rig;
  const plan = room && roomPlanOf(rig);
  const defaults = {
    ...(METHODS[design.method].defaults ?? PROFILES[design.profile].defaults),
    ...plan?.causal,
    ...(design.method === "rise" && rig.headphones && riseLength(rig.headphones, rig.speedOfSound)),
  };
  const profile = PROFILE_DESIGNS[design.profile];
  const spreadFrames = Math.round(
    (spreadSeconds(rig) + Math.max(0, ...(room?.lagSeconds ?? []))) * sampleRate,
  );
  const lowestCrossoverHz = zonesOf(rig)[0].highHz;
  const ringSeconds = CROSSOVER_RING_PERIODS / lowestCrossoverHz;
  const lengthFrames = Math.max(
    defaults.lengthSeconds * sampleRate,
    5 * spreadFrames,
    (plan?.longestSeconds ?? 0) * sampleRate,
    2 * (ringSeconds * sampleRate + spreadFrames),
  );
  const tapCount = design.taps ?? nextPowerOfTwo(lengthFrames);
  if (tapCount < 3 * spreadFrames) {
    throw new EarfieldError(
      `In the rig, design.taps is ${tapCount}, too few to line up speakers at such different distances. Use at least ${3 * spreadFrames}, or leave it out.`,
    );
  }
  const totalTaps =
    tapCount * Math.max(rig.speakers.length, routingOf(rig).length) * 2 * rig.listeners.length;
  if (totalTaps > LIMITS.maxDesignTotalTaps) {
    throw new EarfieldError(
      `This rig's filters would hold ${totalTaps} taps in all, and the limit is ${LIMITS.maxDesignTotalTaps}. Lower design.taps, or use fewer speakers.`,
    );
  }
  const fftSize = nextPowerOfTwo(
    Math.max(tapCount, Math.min(MIN_FFT_SECONDS, defaults.lengthSeconds) * sampleRate),
  );
  return {
    sampleRate,
    profile,
    fadeFrames: profile.fadeFrames?.(tapCount, sampleRate),
    tapCount,
    delayFrames: Math.floor(
      Math.min(Math.max(defaults.delaySeconds, ringSeconds) * sampleRate + spreadFrames, tapCount / 2),
    ),
    fftSize,
    grid: fftGrid(fftSize, sampleRate),
    beta: design.beta ?? defaults.beta,
    maxDrive: dbToGain(design.maxGainDb ?? defaults.maxGainDb),
    isCausal: plan?.causal !== undefined,
    strengths: rig.listeners.map(({ tuning }) => tuning?.strength ?? 1),
  };
}
