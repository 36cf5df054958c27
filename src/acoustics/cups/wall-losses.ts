import type { Cup } from "../../rig/cup-geometry.ts";

type Shell = Pick<Cup, "cupRadius" | "rimHeight" | "reflection">;

/** Air at 20 °C: its kinematic viscosity over the speed of sound, its Prandtl number and its ratio of heats. */
const VISCOUS_METRES = 4.4e-8;
const PRANDTL = 0.71;
const GAMMA = 1.4;
/** A cushion that seals well. A looser one than the filters expect loses bass, where a tighter one would boom. */
const CUSHION = { gapMetres: 0.0001, widthMetres: 0.015 };

const wallAreaOf = ({ cupRadius, rimHeight }: Shell): number =>
  2 * Math.PI * cupRadius * (cupRadius + rimHeight);

const volumeOf = ({ cupRadius, rimHeight }: Shell): number =>
  Math.PI * cupRadius ** 2 * ((2 / 3) * cupRadius + rimHeight);

export const liningAdmittance = ({ reflection }: Shell): number => (1 - reflection) / (1 + reflection);

/**
 * The slit under the cushion, spread over the wall. Its impedance is (12μ/h² + 6jωρ/5)·width/area (Beranek 1954,
 * section 5.5), and only the part of its admittance that takes energy is kept.
 */
function leakAdmittance(cup: Shell, wavenumber: number): number {
  const { gapMetres, widthMetres } = CUSHION;
  const resistance = (12 * VISCOUS_METRES * widthMetres) / gapMetres ** 2;
  const reactance = 1.2 * wavenumber * widthMetres;
  const openShare = (2 * Math.PI * cup.cupRadius * gapMetres) / wallAreaOf(cup);
  return (openShare * resistance) / (resistance ** 2 + reactance ** 2);
}

/** (k/2)·(δv·sin²θ + (γ − 1)·δt), with sin²θ = ½ for sound from all sides (Pierce 1989, section 10-4). */
function boundaryLayerAdmittance(wavenumber: number): number {
  return Math.sqrt((wavenumber * VISCOUS_METRES) / 2) * (0.5 + (GAMMA - 1) / Math.sqrt(PRANDTL));
}

/** Relative to air's: the lining's (1 − R)/(1 + R), but never less than what even a bare, rigid cup loses. */
export function wallAdmittance(cup: Shell, wavenumber: number): number {
  return Math.max(
    liningAdmittance(cup),
    leakAdmittance(cup, wavenumber) + boundaryLayerAdmittance(wavenumber),
  );
}

/** The time in which the lining alone takes the cup's resonances down to 1/e: 2V/(c·A·admittance). Infinite if rigid. */
export function decaySeconds(cup: Shell, speedOfSound: number): number {
  return (2 * volumeOf(cup)) / (speedOfSound * wallAreaOf(cup) * liningAdmittance(cup));
}
