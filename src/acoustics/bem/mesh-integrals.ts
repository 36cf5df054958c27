import { pointIn, type Triangle } from "../../geometry/mesh.ts";
import { cross, distance, dot, norm, subtract, type Vector3 } from "../../geometry/vector.ts";

/** Three nodes of equal weight, exact for quadratics. None is at the centre, where the kernel is singular. */
export const quadratureNodes = (triangle: Triangle): Vector3[] => [
  pointIn(triangle, 1 / 6, 1 / 6),
  pointIn(triangle, 2 / 3, 1 / 6),
  pointIn(triangle, 1 / 6, 2 / 3),
];

/**
 * What `nodes` miss of ∫ dS/4πR and of its normal derivative, which hold all of the Helmholtz kernel's singularity.
 * The closed forms are from Wilton et al. (1984), and the solid angle from Van Oosterom and Strackee (1983).
 */
export function staticShortfall(
  triangle: Triangle,
  nodes: Vector3[],
  point: Vector3,
): [single: number, double: number] {
  const { corners, normal, area, centre } = triangle;
  const arms = corners.map((corner) => subtract(corner, point));
  const ranges = arms.map(norm);
  const depth = dot(arms[0], normal);
  let spread = ranges[0] * ranges[1] * ranges[2];
  let single = 0;
  for (let from = 0; from < 3; from++) {
    const to = (from + 1) % 3;
    const edge = subtract(arms[to], arms[from]);
    const [length, reach] = [norm(edge), ranges[from] + ranges[to]];
    spread += dot(arms[from], arms[to]) * ranges[(from + 2) % 3];
    single +=
      (dot(arms[from], cross(edge, normal)) / length) *
      Math.log((reach + length) / Math.max(reach - length, 1e-18));
  }
  const solidAngle = point === centre ? 0 : 2 * Math.atan2(2 * area * depth, spread);
  single -= depth * solidAngle;
  let double = -solidAngle;
  for (const node of nodes) {
    const range = distance(node, point);
    single -= area / 3 / range;
    double += ((area / 3) * depth) / range ** 3;
  }
  return [single / (4 * Math.PI), double / (4 * Math.PI)];
}
