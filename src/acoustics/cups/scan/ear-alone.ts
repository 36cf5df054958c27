import { boundsOf, type Face, type Mesh, trianglesOf } from "../../../geometry/mesh.ts";
import { centroidOf, type MendedMesh, mended, solidOf } from "../../../geometry/mesh-mend.ts";
import { add, distance, dot, scale, subtract, unit, type Vector3 } from "../../../geometry/vector.ts";
import { greatestBy } from "./samples.ts";

const LEAST_BASE_SHARE = 0.08;
const SKIRT_RINGS = 12;
const SKIRT_STEP_METRES = 0.005;
const HEAD_WIDTH_METRES = 0.14;

/** A closed ear is opened by taking away the flat back that closes it, if it has one. */
export function withoutBase(mesh: Mesh): MendedMesh | undefined {
  const triangles = trianglesOf(mesh);
  const total = triangles.reduce((sum, { area }) => sum + area, 0);
  const tolerance = 0.02 * Math.max(...boundsOf(triangles.map(({ centre }) => centre)).size);
  // Evenly by area, so that some are on the base however few triangles it has.
  let passed = 0;
  const probes = triangles.filter(({ area }) => {
    const before = Math.floor(passed);
    passed += (60 * area) / total;
    return Math.floor(passed) > before;
  });
  const bases = probes.map(({ centre, normal }) =>
    triangles.map(
      (other) =>
        dot(other.normal, normal) > 0.9 && Math.abs(dot(subtract(other.centre, centre), normal)) < tolerance,
    ),
  );
  // The skin round the pinna can be as flat, but it is smaller by the pinna's foot.
  const areaOf = (base: boolean[]): number =>
    triangles.reduce((sum, { area }, at) => sum + (base[at] ? area : 0), 0);
  const base = greatestBy(bases, areaOf);
  if (!base || areaOf(base) < LEAST_BASE_SHARE * total || base.every(Boolean)) return undefined;
  const opened = mended({ vertices: mesh.vertices, faces: mesh.faces.filter((_, at) => !base[at]) });
  return opened.border && opened;
}

/**
 * Carries the skin on from a left ear's border and closes it far behind, so that the pinna is cut out as it is
 * from a head. The ear is in metres, with x to the front, y outward and z up, and the pinna about the y axis.
 */
export function onBlankHead({ vertices: own, faces: ownFaces }: Mesh, border: readonly number[]): Mesh {
  const vertices = [...own];
  const faces: Face[] = [...ownFaces];
  let ring = border;
  const extend = (places: Vector3[]): void => {
    const next = places.map((place) => vertices.push(place) - 1);
    ring.forEach((from, at) => {
      const after = (at + 1) % ring.length;
      faces.push([ring[after], from, next[at]], [ring[after], next[at], next[after]]);
    });
    ring = next;
  };
  const edge = border.map((vertex) => own[vertex]);
  const middle = centroidOf(edge);
  // A border is ragged, so each point leaves it in the direction of its share of the way round.
  let walked = 0;
  const walks = edge.map((point, at) => {
    walked += distance(point, edge.at(at - 1) ?? point);
    return walked;
  });
  const [turns, across] = [
    walks.map((walk) => (2 * Math.PI * walk) / walked),
    edge.map((point) => subtract(point, middle)),
  ];
  const start = Math.atan2(
    across.reduce((sum, [x, , z], at) => sum + x * Math.cos(turns[at]) - z * Math.sin(turns[at]), 0),
    across.reduce((sum, [x, , z], at) => sum + z * Math.cos(turns[at]) + x * Math.sin(turns[at]), 0),
  );
  const headings = turns.map((turn) => unit([Math.sin(start + turn), 0, Math.cos(start + turn)]));
  let places = edge;
  for (let step = 0; step < SKIRT_RINGS; step++) {
    places = places.map((place, at, all) =>
      add(
        centroidOf([all.at(at - 1) ?? place, place, all[(at + 1) % all.length]]),
        scale(headings[at], SKIRT_STEP_METRES),
      ),
    );
    extend(places);
  }
  extend(places.map(([x, , z]) => [x, middle[1] - HEAD_WIDTH_METRES, z]));
  return solidOf({ mesh: { vertices, faces }, border: [...ring] });
}
