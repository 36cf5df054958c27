import type { Rig } from "./rig.ts";

/** An edge this near the limits of hearing is no crossover: the speaker simply goes on to the end. */
const AUDIBLE_HZ = { low: 20, high: 20_000 };

/** A stretch of frequency in which the same drivers play. */
export interface Zone {
  /** 0 for the lowest zone. */
  lowHz: number;
  /** Infinite for the highest. */
  highHz: number;
  drivers: number[];
}

function bandsOf({ speakers }: Rig): [number, number][] {
  return speakers.map(({ band: [lowHz, highHz] = [0, AUDIBLE_HZ.high] }) => [
    lowHz > AUDIBLE_HZ.low ? lowHz : 0,
    highHz < AUDIBLE_HZ.high ? Math.max(highHz, AUDIBLE_HZ.low) : Number.POSITIVE_INFINITY,
  ]);
}

export function activeDrivers(rig: Rig, frequencyHz: number): number[] {
  return bandsOf(rig).flatMap(([lowHz, highHz], driver) =>
    frequencyHz >= lowHz && frequencyHz < highHz ? [driver] : [],
  );
}

/** From 0 Hz upward with no gaps. A zone that no speaker serves has no drivers. */
export function zonesOf(rig: Rig): Zone[] {
  const edges = [...new Set([0, ...bandsOf(rig).flat()])]
    .filter((hertz) => hertz < rig.sampleRate / 2)
    .sort((a, b) => a - b);
  return edges.map((lowHz, at) => ({
    lowHz,
    highHz: edges[at + 1] ?? Number.POSITIVE_INFINITY,
    drivers: activeDrivers(rig, lowHz),
  }));
}
