import { angleBetweenDeg, distance, subtract, toRadians, type Vector3 } from "../src/geometry/vector.ts";
import type { Speaker } from "../src/rig/rig.ts";

export type Complex = [re: number, im: number];

const TERMS = 70;

export const product = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
export const quotient = (top: Complex, [c, d]: Complex): Complex =>
  product(top, [c / (c * c + d * d), -d / (c * c + d * d)]);

/** [n + 1], from n = −1. */
function hankels(x: number): Complex[] {
  const h: Complex[] = [
    [Math.cos(x) / x, -Math.sin(x) / x],
    [Math.sin(x) / x, Math.cos(x) / x],
  ];
  for (let n = 0; n < TERMS; n++) {
    const factor = (2 * n + 1) / x;
    h.push([factor * h[n + 1][0] - h[n][0], factor * h[n + 1][1] - h[n][1]]);
  }
  return h;
}

function polynomials(x: number): number[] {
  const p = [1, x];
  for (let n = 1; n < TERMS; n++) p.push(((2 * n + 1) * x * p[n] - n * p[n - 1]) / (n + 1));
  return p;
}

/** A driver's pressure at `point`, from the textbook forms alone: a point source, or a cap on a rigid sphere. */
export function closedFormPressure({ position, baffle }: Speaker, point: Vector3, hertz: number): Complex {
  const k = (2 * Math.PI * hertz) / 343;
  const r = distance(point, baffle?.centre ?? position);
  if (!baffle) return [Math.cos(k * r) / r, -Math.sin(k * r) / r];
  const a = distance(position, baffle.centre);
  const offAxisDeg = angleBetweenDeg(subtract(position, baffle.centre), subtract(point, baffle.centre));
  const [along, rim] = [offAxisDeg, baffle.capHalfAngle].map((angle) =>
    polynomials(Math.cos(toRadians(angle))),
  );
  const [far, near] = [hankels(k * r), hankels(k * a)];
  const sum: Complex = [0, 0];
  for (let n = 0; n < TERMS; n++) {
    const [re, im] = [0, 1].map((part) => near[n][part] - ((n + 1) / (k * a)) * near[n + 1][part]);
    const weight = (-along[n] * ((rim[n - 1] ?? 1) - rim[n + 1])) / (1 - rim[1]) / (k * a * a);
    const term = quotient(far[n + 1], [re, im]);
    for (const part of [0, 1]) sum[part] += weight * term[part];
  }
  return sum;
}
