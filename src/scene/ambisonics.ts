import { toRadians, unit, type Vector3 } from "../geometry/vector.ts";
import { smoothStep } from "../math/scalar.ts";
import { legendre } from "../math/special-functions.ts";
import { harmonicsAt, pairCount } from "../math/spherical-harmonics.ts";

/** Lebedev's weights for 6, 14 and 26 points, by order: for a cube's faces, edges and corners. */
const LEBEDEV = [[], [1 / 6, 0, 0], [1 / 15, 0, 3 / 40], [1 / 21, 4 / 105, 9 / 280]];
/** Below this the decoder keeps the waveform, and so the ITD. Above it, it concentrates the energy. */
const SHELF_HZ = { low: 700, high: 1400 };

/** The virtual speakers that decode an order exactly. */
export function decoderPoints(order: number): { direction: Vector3; weight: number }[] {
  const steps = [-1, 0, 1];
  return steps
    .flatMap((x) =>
      steps.flatMap((y) =>
        steps.map((z) => ({ direction: unit([x, y, z]), weight: LEBEDEV[order][x * x + y * y + z * z - 1] })),
      ),
    )
    .filter(({ weight }) => weight > 0);
}

/** Each virtual speaker's share of one AmbiX channel (ACN order, SN3D): weight · (2n + 1) · Yₙᵐ. */
export function decoderGains(order: number, acn: number): number[] {
  const n = Math.floor(Math.sqrt(acn));
  const m = acn - n * n - n;
  return decoderPoints(order).map(({ direction, weight }) => {
    const harmonic = harmonicsAt(n, direction)[2 * (pairCount(n - 1) + Math.abs(m)) + (m < 0 ? 1 : 0)];
    return weight * Math.sqrt(2 * n + 1) * harmonic;
  });
}

/** [bin]: one channel's shelf, from 1 to its max-rE weight (Zotter and Frank 2012), scaled to keep the energy. */
export function decoderShelf(order: number, acn: number, frequenciesHz: Float64Array): Float64Array {
  const weights = legendre(order, Math.cos(toRadians(137.9) / (order + 1.51)));
  const energy = weights.reduce((sum, weight, n) => sum + (2 * n + 1) * weight * weight, 0);
  const treble = (weights[Math.floor(Math.sqrt(acn))] * (order + 1)) / Math.sqrt(energy);
  return frequenciesHz.map(
    (frequencyHz) => 1 + (treble - 1) * smoothStep(frequencyHz, SHELF_HZ.low, SHELF_HZ.high),
  );
}
