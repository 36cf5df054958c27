import type { Cup } from "../../rig/cup-geometry.ts";

/** Above this, what the wall returns from a small dome costs 2 dB (the reproduction's study of reflection). */
const MOST_REFLECTION = 0.5;
/** The thesis's limit for good results (Chun 2004, section 10.3). */
const GOOD_REFLECTION = 0.2;
/** Of the lowest resonance: between a cylinder's 1.84 and a hemisphere's 2.08. */
const FIRST_RESONANCE_KA = 2;
/** A rule of thumb: this depth of dense felt on a hard wall absorbs about three quarters of the energy. */
const FELT_WAVELENGTHS = 0.1;

const absorbed = (reflection: number): string => `${Math.round(100 * (1 - reflection ** 2))}%`;

/** Says if the wall is too hard for any filter to make up for, and how to line it. */
export function liningWarnings({ cupRadius, reflection }: Cup, speedOfSound: number): string[] {
  if (reflection <= MOST_REFLECTION) return [];
  const wavelengthMetres = (2 * Math.PI * cupRadius) / FIRST_RESONANCE_KA;
  const kilohertz = (speedOfSound / wavelengthMetres / 1000).toFixed(1);
  const feltMillimetres = Math.round(1000 * FELT_WAVELENGTHS * wavelengthMetres);
  return [
    `A wall with reflection ${reflection} resonates from about ${kilohertz} kHz up. An ear in the cup moves those resonances, which spoils the cues for height and for front and back. Line the cup to absorb at least ${absorbed(MOST_REFLECTION)} there (reflection ${MOST_REFLECTION}, roughly ${feltMillimetres} mm of dense felt), or better ${absorbed(GOOD_REFLECTION)} (reflection ${GOOD_REFLECTION}).`,
  ];
}
