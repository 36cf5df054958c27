import { distance } from "../../geometry/vector.ts";
import { applyDelay } from "../../math/frequency-grid.ts";
import { addScaled, multiplyByGains } from "../../math/spectrum.ts";
import type { TransferMatrix } from "../../math/transfer-matrix.ts";
import type { Plant } from "../direct-plant.ts";
import type { Medium } from "../heads/head.ts";
import type { Bodies } from "./bodies.ts";
import { wavenumbersOf } from "./lone-sphere.ts";

/** Even the longest waves are scattered differently by a sphere that has moved this far. */
const REACH_METRES = 0.25;

/** The coupling at the seats, kept to stand in for the coupling near them. */
export interface SeatCoupling {
  bodies: Bodies;
  correction: TransferMatrix;
  /** [ear][driver] */
  arrivalSeconds: Float64Array;
}

/**
 * Adds the seats' correction to a direct plant for `bodies`. It follows the direct sound in time, and fades as
 * e^(−(kδ)²/2), which is what is left on average of a wave whose path has changed by about δ. Here δ combines how
 * far the ear has moved with how far any other sphere has.
 */
export function addSeatCoupling(plant: Plant, bodies: Bodies, seat: SeatCoupling, medium: Medium): void {
  const { transfer, arrivalSeconds } = plant;
  const wavenumbers = wavenumbersOf(medium);
  const shifts = bodies.spheres.map(({ centre }, at) => distance(centre, seat.bodies.spheres[at].centre));
  const term = new Float64Array(2 * transfer.bins);
  bodies.ears.forEach(({ position, cap }, ear) => {
    const others = Math.max(0, ...shifts.filter((_, sphere) => sphere !== cap?.sphere));
    const square = distance(position, seat.bodies.ears[ear].position) ** 2 + others ** 2;
    const fades = wavenumbers.map((k) => Math.exp(-0.5 * square * (k * k + REACH_METRES ** -2)));
    for (let driver = 0; driver < transfer.columns; driver++) {
      const at = ear * transfer.columns + driver;
      term.set(seat.correction.path(ear, driver));
      multiplyByGains(term, fades);
      applyDelay(term, medium.grid, arrivalSeconds[at] - seat.arrivalSeconds[at]);
      addScaled(transfer.path(ear, driver), term, 1);
    }
  });
}
