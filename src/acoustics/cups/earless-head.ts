import { add, unit, type Vector3 } from "../../geometry/vector.ts";
import { sphericalBessel, sphericalHankel } from "../../math/special-functions.ts";
import { harmonicsAt, pairCount } from "../../math/spherical-harmonics.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { modesFor, ringsThrough, solveAxisymmetric } from "../bem/axisymmetric.ts";
import { arcBands, lineBands, type Ring } from "../bem/profile-curve.ts";

/** A rigid sphere with a flat patch where the ear was (Chun 2004, chapter 7). Metres from its centre. */
export interface EarlessHead {
  radius: number;
  patchDistance: number;
}

/**
 * The patch is 100 mm across, so that a whole pinna stands on it as it does on the cup's floor. Chun's is 61 mm,
 * and a pinna overhangs it. The radius keeps the ITD of Chun's head, within 2%.
 */
export const EARLESS_HEAD: EarlessHead = { radius: 0.0905, patchDistance: 0.0755 };

/** By a rig's `headphones.earlessHead`. */
export const EARLESS_HEADS = {
  "small-patch": { radius: 0.0875, patchDistance: 0.082 },
  "wide-patch": EARLESS_HEAD,
} satisfies Record<string, EarlessHead>;

/** Coefficients are scaled for a source this near, which keeps them all about 1 or less. */
export const SCALE_METRES = 0.15;
const BANDS_PER_WAVELENGTH = 14;
const WIDEST_BAND_METRES = 0.004;
const INSIDE_RINGS = 16;

/** What the head scatters onto a set of rings, at one frequency, for a source anywhere. */
export interface HeadScattering {
  wavenumber: number;
  order: number;
  modes: number;
  /** [ring][n = 0 … order][m < modes][re, im]: the answer to the incident wave hₙ(k·SCALE)·jₙ(kr)·Yₙᵐ. */
  coefficients: Float32Array;
}

/** At uneven depths and angles, so that no resonance of the inside has a node on all of them. */
function insideRings({ patchDistance }: EarlessHead): Ring[] {
  return Array.from({ length: INSIDE_RINGS }, (_, index) => {
    const range = patchDistance * (0.35 + 0.55 * ((index * 0.618) % 1));
    const polar = (Math.PI * (index + 0.7)) / (INSIDE_RINGS + 0.9);
    return { radius: range * Math.sin(polar), z: range * Math.cos(polar) };
  });
}

export const fromCentre = (head: EarlessHead, point: Vector3): Vector3 =>
  add(point, [0, 0, head.patchDistance]);

/** The three dimensions of `HeadScattering.coefficients`. */
export function scatteringShape(
  points: readonly Vector3[],
  wavenumber: number,
  head = EARLESS_HEAD,
): { rings: Ring[]; order: number; modes: number } {
  const { rings } = ringsThrough(points.map((point) => fromCentre(head, point)));
  const order = Math.ceil(wavenumber * head.radius) + 10;
  return { rings, order, modes: Math.min(order + 1, modesFor(wavenumber, rings, 6)) };
}

/** `points` are in the cup's frame: (front, up, outward) from the centre of the patch. */
export function solveEarlessHead(
  points: readonly Vector3[],
  wavenumber: number,
  head = EARLESS_HEAD,
  inside = insideRings(head),
): HeadScattering {
  const { radius, patchDistance } = head;
  const widest = Math.min(WIDEST_BAND_METRES, (2 * Math.PI) / wavenumber / BANDS_PER_WAVELENGTH);
  const edgeRadians = Math.acos(patchDistance / radius);
  const { rings, order, modes } = scatteringShape(points, wavenumber, head);
  const scales = sphericalHankel(order, wavenumber * SCALE_METRES);
  const incident = (onRings: Ring[]): TransferMatrix => {
    const waves = new TransferMatrix(onRings.length, order + 1, modes);
    onRings.forEach((ring, row) => {
      const bessel = sphericalBessel(order, wavenumber * Math.hypot(ring.radius, ring.z));
      const harmonics = harmonicsAt(order, unit([ring.radius, 0, ring.z]));
      for (let n = 0; n <= order; n++) {
        for (let m = 0; m <= n && m < modes; m++) {
          const size = bessel[n] * harmonics[2 * (pairCount(n - 1) + m)];
          waves.path(row, n).set([size * scales[2 * n], size * scales[2 * n + 1]], 2 * m);
        }
      }
    });
    return waves;
  };
  const bands = [
    ...lineBands(
      { radius: 0, z: patchDistance },
      { radius: radius * Math.sin(edgeRadians), z: patchDistance },
      widest,
    ),
    ...arcBands(radius, 0, [edgeRadians, Math.PI], 1, widest),
  ];
  const field = solveAxisymmetric({
    wavenumber,
    modes,
    bands,
    admittance: 0,
    hasFloor: false,
    insideRings: inside,
    fieldRings: rings,
    incident,
  });
  return { wavenumber, order, modes, coefficients: Float32Array.from(field.data) };
}
