import { smoothStep } from "../../math/scalar.ts";
import type { Medium } from "../heads/head.ts";
import type { Bodies } from "./bodies.ts";
import { wavenumbersOf } from "./lone-sphere.ts";
import { orderFor, pairOrder, pairsOf } from "./truncation.ts";

/** Coupling is whole up to one of these, and gone at `FADE_RATIO` times it. */
const LIMITS_HZ = [Infinity, 32_000, 20_000, 16_000, 12_000, 8000, 6000, 4000, 3000, 2000, 1000, 500, 250];
const FADE_RATIO = 1.25;
/** Filters are always coupled this far, unless a warning says otherwise. */
const USUAL_LIMIT_HZ = 4000;
// Work is counted rather than timed, so that every machine gives the same plant. A second is about 1e8.
// Only the usual limit is worth a long wait.
const WORK = { aboveUsual: 0.6e8, usual: 12e8, belowUsual: 4e8, list: 30e8 };
const TOLERANCE = { design: 1e-3, list: 1e-4 };
/** The highest order at which translation stays within the range of floats. */
const MAX_ORDER = 96;
/** Σ order³ over all pairs. Their tables take 11 bytes for each. */
const MAX_TABLE_SIZE = 2e7;

export interface CouplingPlan {
  /** [bin]: 1 where the spheres are fully coupled, and 0 where they are not at all. */
  shares: Float64Array;
  tolerance: number;
  warnings: string[];
}

/** False if no path can meet a second body, so that the direct plant is already exact. */
export function needsCoupling({ spheres, drivers, ears }: Bodies): boolean {
  const isOpen = ({ cap }: Bodies["ears"][number]): boolean => !cap;
  if (spheres.length !== 1) return spheres.length > 1;
  return drivers.some(isOpen) && ears.some(isOpen);
}

/** The work of one solution at wavenumber k, or Infinity if it cannot be had. */
function createWorkEstimate({ spheres, drivers, ears }: Bodies, tolerance: number): (k: number) => number {
  const ports = [...ears, ...drivers];
  const pairs = pairsOf(spheres, ports);
  // The more of its sky a sphere has filled by others, the longer the echoes take to die.
  const crowding = spheres.map(() => 0);
  for (const { first, second, metres } of pairs) {
    crowding[first] += (spheres[second].radius / metres) ** 2;
    crowding[second] += (spheres[first].radius / metres) ** 2;
  }
  const sweeps = 3 + 15 * Math.max(...crowding);
  const openPorts = ports.filter(({ cap }) => !cap).length;
  return (k) => {
    let work = 0;
    for (const { radius } of spheres) {
      const order = orderFor(k * radius, 0, tolerance);
      if (order > MAX_ORDER) return Infinity;
      work += ears.length * (order + 8) ** 2 * (4 * sweeps + openPorts / 3);
    }
    let tableSize = 0;
    for (const pair of pairs) {
      const order = pairOrder(spheres, pair, k, tolerance);
      if (order > MAX_ORDER) return Infinity;
      tableSize += (order + 3) ** 3;
    }
    return tableSize > MAX_TABLE_SIZE ? Infinity : work + tableSize * (0.3 + ears.length * sweeps * 0.7);
  };
}

function designWork(limitHz: number): number {
  if (limitHz === USUAL_LIMIT_HZ) return WORK.usual;
  return limitHz > USUAL_LIMIT_HZ ? WORK.aboveUsual : WORK.belowUsual;
}

/** Chooses how far up the band the spheres are coupled: as far as a fixed amount of work allows. */
export function planCoupling(bodies: Bodies, medium: Medium): CouplingPlan {
  const { frequenciesHz, stepHz } = medium.grid;
  const use = stepHz === undefined ? "list" : "design";
  const workAt = createWorkEstimate(bodies, TOLERANCE[use]);
  const wavenumbers = wavenumbersOf(medium);
  const fits = (limitHz: number): boolean => {
    let left = use === "list" ? WORK.list : designWork(limitHz);
    for (let bin = wavenumbers.length - 1; bin >= 0 && left >= 0; bin--)
      if (frequenciesHz[bin] < FADE_RATIO * limitHz) left -= workAt(wavenumbers[bin]);
    return left >= 0;
  };
  const limitHz = LIMITS_HZ.find(fits) ?? 0;
  const shares = frequenciesHz.map((frequencyHz) => {
    if (limitHz === 0) return 0;
    return frequencyHz <= limitHz ? 1 : 1 - smoothStep(frequencyHz, limitHz, FADE_RATIO * limitHz);
  });
  const isShort = use === "list" ? shares.some((share) => share < 1) : limitHz < USUAL_LIMIT_HZ;
  const where = limitHz > 0 ? `above ${limitHz} Hz` : "at all frequencies";
  const fewer = use === "list" ? "fewer or lower frequencies" : "fewer taps";
  const warning = `Reflections between this rig's spheres are left out ${where}, because they would take too long to compute. Each cabinet keeps its directivity. Use fewer or smaller spheres, or ${fewer}.`;
  return { shares, tolerance: TOLERANCE[use], warnings: isShort ? [warning] : [] };
}
