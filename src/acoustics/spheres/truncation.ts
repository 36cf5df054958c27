import { angleBetweenDeg, distance, subtract, toRadians } from "../../geometry/vector.ts";
import type { Port, Sphere } from "./bodies.ts";

/** A source on a touching sphere would need any number of terms. */
const NEAR_TERMS = { perDigit: 9, most: 60 };

/** Two spheres that scatter onto each other. */
export interface SpherePair {
  first: number;
  second: number;
  /** Between the centres. Spheres that a tracker has pushed together count as touching. */
  metres: number;
  /** Beyond ka, each term is at most this share of the one before. */
  decay: number;
}

/** The order at which a series for a sphere of size `ka` is good to about `tolerance`. */
export function orderFor(ka: number, decay: number, tolerance: number): number {
  const digits = -Math.log10(tolerance);
  const waveTerms = 1 + 1.8 * Math.cbrt(digits * digits * ka);
  const perDigit = Math.min(NEAR_TERMS.perDigit, decay < 1 ? -1 / Math.log10(decay) : Infinity);
  return Math.ceil(ka + Math.max(waveTerms, Math.min(digits * perDigit, NEAR_TERMS.most)));
}

/** How near to the centre of `target` the field of `source` is singular: at an image point, or on a cap. */
function singularMetres(target: Sphere, source: Sphere, metres: number, ports: readonly Port[]): number {
  const axis = subtract(target.centre, source.centre);
  let nearest = metres - source.radius ** 2 / (metres - target.radius ** 2 / metres);
  for (const { cap } of ports) {
    if (!cap) continue;
    const cosine = Math.cos(Math.max(0, toRadians(angleBetweenDeg(axis, cap.facing)) - cap.halfAngleRadians));
    nearest = Math.min(
      nearest,
      Math.sqrt(metres ** 2 + source.radius * (source.radius - 2 * metres * cosine)),
    );
  }
  return nearest;
}

export function pairsOf(spheres: readonly Sphere[], ports: readonly Port[]): SpherePair[] {
  const portsOn = spheres.map((_, sphere) => ports.filter(({ cap }) => cap?.sphere === sphere));
  return spheres.flatMap((b, second) =>
    spheres.slice(0, second).map((a, first) => {
      const metres = Math.max(distance(a.centre, b.centre), a.radius + b.radius);
      const decay = Math.max(
        a.radius / singularMetres(a, b, metres, portsOn[second]),
        b.radius / singularMetres(b, a, metres, portsOn[first]),
      );
      return { first, second, metres, decay };
    }),
  );
}

export function pairOrder(
  spheres: readonly Sphere[],
  pair: SpherePair,
  k: number,
  tolerance: number,
): number {
  return orderFor(
    k * Math.max(spheres[pair.first].radius, spheres[pair.second].radius),
    pair.decay,
    tolerance,
  );
}

/** The decay of a reflection off `sphere`, between two of the ports that are in the open air. */
export function reflectionDecay({ centre, radius }: Sphere, ports: readonly Port[]): number {
  const [most = 0, next = 0] = ports
    .flatMap(({ position, cap }) => (cap ? [] : [radius / distance(position, centre)]))
    .sort((a, b) => b - a);
  return most * next;
}
