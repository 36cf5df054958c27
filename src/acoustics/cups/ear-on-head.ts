import type { Vector3 } from "../../geometry/vector.ts";
import { ringsThrough } from "../bem/axisymmetric.ts";
import { solveMesh } from "../bem/mesh-solver.ts";
import type { SeatedEar } from "./ear-seat.ts";
import {
  EARLESS_HEAD,
  type EarlessHead,
  fromCentre,
  type HeadScattering,
  solveEarlessHead,
} from "./earless-head.ts";
import { TargetField } from "./target-field.ts";

/** The head's solver resolves the field down to about this far from its surface. */
const LOWEST_RING_METRES = 0.001;

/** Chebyshev nodes, enough for a wave between `from` and `to`, and their Lagrange weights at any place. */
function interpolation(
  from: number,
  to: number,
  wavenumber: number,
): { nodes: number[]; weightsAt(place: number): number[] } {
  const count = 5 + Math.ceil((wavenumber * (to - from)) / 2);
  const nodes = Array.from(
    { length: count },
    (_, node) => from + (to - from) * Math.sin((Math.PI * (node + 0.5)) / (2 * count)) ** 2,
  );
  return {
    nodes,
    weightsAt: (place) =>
      nodes.map((node) =>
        nodes.reduce(
          (weight, other) => (other === node ? weight : (weight * (place - other)) / (node - other)),
          1,
        ),
      ),
  };
}

/** The head's scattering is smooth, so a few dozen rings stand in for a ring through each of the points. */
function scatteringAt(points: Vector3[], wavenumber: number, head: EarlessHead): HeadScattering {
  const { rings } = ringsThrough(points.map((point) => fromCentre(head, point)));
  const across = interpolation(0, Math.max(...rings.map(({ radius }) => radius)), wavenumber);
  const outward = interpolation(
    LOWEST_RING_METRES,
    Math.max(0.01, ...points.map(([, , z]) => z)),
    wavenumber,
  );
  const lattice = across.nodes.flatMap((radius) => outward.nodes.map((z): Vector3 => [radius, 0, z]));
  const solved = solveEarlessHead(lattice, wavenumber, head);
  const known = solved.coefficients;
  const stride = known.length / lattice.length;
  const coefficients = new Float32Array(rings.length * stride);
  rings.forEach(({ radius, z }, ring) => {
    const byHeight = outward.weightsAt(z - head.patchDistance);
    const weights = across.weightsAt(radius).flatMap((a) => byHeight.map((b) => a * b));
    for (let node = 0; node < weights.length; node++) {
      for (let at = 0; at < stride; at++)
        coefficients[ring * stride + at] += weights[node] * known[node * stride + at];
    }
  });
  return { ...solved, coefficients };
}

/**
 * [source][re, im]: the pressure at the canal of the ear on the earless head, for unit sources at (front, up,
 * outward) from its centre. The head's own field is solved in full. Only what the ear scatters meets a plane in
 * place of the head.
 */
export function canalOnHead(
  ear: SeatedEar,
  sources: readonly Vector3[],
  wavenumber: number,
  head = EARLESS_HEAD,
): Float64Array {
  const { triangles, insidePoints, microphone } = ear;
  const points = [...triangles.map(({ centre }) => centre), ...insidePoints];
  const field = new TargetField({ head, points, scattering: [scatteringAt(points, wavenumber, head)] });
  const incident = sources.map((source) => field.at(source).data);
  return solveMesh({ wavenumber, triangles, hasFloor: true, insidePoints, incident })(microphone);
}
