import type { MeasuredRoom } from "../acoustics/rooms/measured-room.ts";
import { longestWindowSeconds, windowCyclesOf } from "../acoustics/rooms/room-window.ts";
import { EarfieldError } from "../errors.ts";
import { distance } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";
import { dbToGain, nextPowerOfTwo } from "../math/scalar.ts";
import { zonesOf } from "../rig/bands.ts";
import { type Rig, routingOf } from "../rig/rig.ts";
import type { FirLayout } from "./fir.ts";
import { CROSSOVER_RING_PERIODS } from "./speakers/crossover.ts";

/** β is relative to σ²max, and so is the bound. A cup's responses are over within a millisecond or two. */
const RISE_DEFAULTS = { beta: 0.001, maxGainDb: 24, lengthSeconds: 0.005, delaySeconds: 0.002 };

/** Ordinary headphones need no filter. */
const BINAURAL_DEFAULTS = { beta: 0, maxGainDb: 12, lengthSeconds: 0.002, delaySeconds: 0 };
/** Majdak's window is one-sided. */
const MAJDAK_FADE_SECONDS = 0.0186;

const PROFILE_DEFAULTS = {
  // 4 ms of modelling delay and the limiter's 1 ms make the engine's 5 ms.
  robust: {
    beta: 0.005,
    maxGainDb: 12,
    lengthSeconds: 0.02,
    delaySeconds: 0.004,
  },
  // The exact inverse rings as much before its peak as after it.
  exact: { beta: 0.005, maxGainDb: 24, lengthSeconds: 0.04, delaySeconds: Number.POSITIVE_INFINITY },
  majdak: { beta: 0.005, maxGainDb: 60, lengthSeconds: 0.08, delaySeconds: 0.003125 },
};

/** Shorter filters are cut from a design at this size, which keeps time aliasing out of them. */
const MIN_FFT_SECONDS = 0.02;

export interface DesignSettings extends FirLayout {
  method: Rig["design"]["method"];
  profile: Rig["design"]["profile"];
  fftSize: number;
  beta: number;
  maxDrive: number;
  strengths: number[];
}

/** How much later than the nearest speaker the furthest one is heard. Filters need room to line them up. */
function spreadSeconds({ speakers, listeners, speedOfSound }: Rig): number {
  const ranges = listeners.flatMap((listener) =>
    speakers.map(({ position }) => distance(position, listener.position)),
  );
  if (ranges.length === 0) return 0;
  return (Math.max(...ranges) - Math.min(...ranges)) / speedOfSound;
}

/** The rig's `design` section with the profile's defaults filled in. */
export function designSettings(rig: Rig, room?: MeasuredRoom): DesignSettings {
  const { sampleRate, design } = rig;
  const defaults = rig.headphones
    ? RISE_DEFAULTS
    : design.method === "binaural"
      ? BINAURAL_DEFAULTS
      : PROFILE_DEFAULTS[design.profile];
  const spreadFrames = Math.round(
    (spreadSeconds(rig) + Math.max(0, ...(room?.lagSeconds ?? []))) * sampleRate,
  );
  const lowestCrossoverHz = zonesOf(rig)[0].highHz;
  const ringSeconds = CROSSOVER_RING_PERIODS / lowestCrossoverHz;
  const lengthFrames = Math.max(
    defaults.lengthSeconds * sampleRate,
    5 * spreadFrames,
    room ? longestWindowSeconds(windowCyclesOf(design)) * sampleRate : 0,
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
  return {
    sampleRate,
    method: design.method,
    profile: design.profile,
    fadeFrames:
      design.profile === "majdak" ? [0, Math.min(tapCount / 4, MAJDAK_FADE_SECONDS * sampleRate)] : undefined,
    tapCount,
    delayFrames: Math.floor(
      Math.min(Math.max(defaults.delaySeconds, ringSeconds) * sampleRate + spreadFrames, tapCount / 2),
    ),
    fftSize: nextPowerOfTwo(
      Math.max(tapCount, Math.min(MIN_FFT_SECONDS, defaults.lengthSeconds) * sampleRate),
    ),
    beta: design.beta ?? defaults.beta,
    maxDrive: dbToGain(design.maxGainDb ?? defaults.maxGainDb),
    strengths: rig.listeners.map(({ tuning }) => tuning?.strength ?? 1),
  };
}
