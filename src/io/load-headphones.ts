import { solveCup } from "../acoustics/headphones/cup.ts";
import { solveEarlessHead } from "../acoustics/headphones/earless-head.ts";
import { type HeadphoneAcoustics, SOLVED_HZ } from "../acoustics/headphones/headphone-acoustics.ts";
import { controlPointsOf, type Headphones } from "../rig/headphones-schema.ts";

export async function loadHeadphones(cup: Headphones, speedOfSound: number): Promise<HeadphoneAcoustics> {
  const points = controlPointsOf(cup);
  const wavenumbers = SOLVED_HZ.map((frequencyHz) => (2 * Math.PI * frequencyHz) / speedOfSound);
  return {
    points,
    plant: wavenumbers.map((wavenumber) => solveCup(cup, points, wavenumber)),
    scattering: wavenumbers.map((wavenumber) => solveEarlessHead(points, wavenumber)),
  };
}
