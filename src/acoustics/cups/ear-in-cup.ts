import { arcProfile, insideOut, pointIn, revolved, type Triangle, trianglesOf } from "../../geometry/mesh.ts";
import { distance, type Vector3 } from "../../geometry/vector.ts";
import { type Cup, driverPosition } from "../../rig/cup-geometry.ts";
import { type Piston, solveMesh } from "../bem/mesh-solver.ts";
import type { SeatedEar } from "./ear-seat.ts";
import { wallAdmittance } from "./wall-losses.ts";

const EDGES_PER_WAVELENGTH = 5.5;
const EDGES_PER_RADIUS = 7;
const OVERLAP_STEPS = 24;

function wallOf({ cupRadius, rimHeight }: Cup, edgeMetres: number): Triangle[] {
  // Flat faces lie inside their corners, by this much on average.
  const radius = cupRadius + edgeMetres ** 2 / (8 * cupRadius);
  const steps = Math.ceil(rimHeight / edgeMetres);
  const rim = Array.from({ length: steps }, (_, step): [number, number] => [
    radius,
    rimHeight * (1 - (step + 1) / steps),
  ]);
  return trianglesOf(
    insideOut(revolved([...arcProfile(radius, rimHeight, Math.PI / 2, edgeMetres), ...rim], edgeMetres)),
  );
}

/** The area of each triangle that lies within `radius` of `centre`, by sampling. */
function pistonOn(wall: Triangle[], centre: Vector3, radius: number): Piston {
  return wall.flatMap((triangle, index) => {
    if (distance(triangle.centre, centre) > radius + triangle.longestEdge) return [];
    let covered = 0;
    for (let u = 0; u < OVERLAP_STEPS; u++) {
      for (let v = 0; u + v < OVERLAP_STEPS; v++) {
        if (
          distance(pointIn(triangle, (u + 1 / 3) / OVERLAP_STEPS, (v + 1 / 3) / OVERLAP_STEPS), centre) <
          radius
        )
          covered++;
      }
    }
    return covered > 0
      ? [{ triangle: index, area: (2 * covered * triangle.area) / (OVERLAP_STEPS * (OVERLAP_STEPS + 1)) }]
      : [];
  });
}

/** [driver][re, im]: the pressure at the canal, with the ear and the cup's wall solved as one system. `fineness` divides the wall's edges. */
export function canalInCup(ear: SeatedEar, cup: Cup, wavenumber: number, fineness = 1): Float64Array {
  const wall = wallOf(
    cup,
    Math.min(cup.cupRadius / EDGES_PER_RADIUS, (2 * Math.PI) / wavenumber / EDGES_PER_WAVELENGTH) / fineness,
  );
  const admittance = wallAdmittance(cup, wavenumber);
  const pressureOn = solveMesh({
    wavenumber,
    triangles: [...wall, ...ear.triangles],
    admittances: wall.map(() => admittance),
    hasFloor: true,
    insidePoints: ear.insidePoints,
    pistons: cup.drivers.map((place) => pistonOn(wall, driverPosition(cup, place), cup.driverRadius)),
  });
  return pressureOn(ear.microphone.map(({ triangle, area }) => ({ triangle: wall.length + triangle, area })));
}
