import { legendre } from "./special-functions.ts";

export interface QuadratureNode {
  at: number;
  weight: number;
}

/** The Gauss–Legendre rule on [from, to], by Newton's method on Pₙ. */
export function gaussLegendre(count: number, from: number, to: number): QuadratureNode[] {
  return Array.from({ length: count }, (_, index) => {
    let x = -Math.cos((Math.PI * (index + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let step = 0; step < 8; step++) {
      const values = legendre(count, x);
      slope = (count * (x * values[count] - values[count - 1])) / (x * x - 1);
      x -= values[count] / slope;
    }
    return { at: from + ((to - from) * (x + 1)) / 2, weight: (to - from) / ((1 - x * x) * slope * slope) };
  });
}
