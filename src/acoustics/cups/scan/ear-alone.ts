import { boundsOf, type Face, type Mesh, trianglesOf } from "../../../geometry/mesh.ts";
import { centroidOf, type MendedMesh, mended, solidOf } from "../../../geometry/mesh-mend.ts";
import { add, distance, dot, scale, subtract, unit, type Vector3 } from "../../../geometry/vector.ts";
import { greatestBy } from "./samples.ts";

const LEAST_BACK_SHARE = 0.04;
const SKIRT_RINGS = 12;
const SKIRT_STEP_METRES = 0.005;
const HEAD_WIDTH_METRES = 0.14;

/** Takes away the face `seed`, and all that join it and face the same way. */
function peeled({ vertices, faces }: Mesh, seed: number, facesBack: (face: number) => boolean): MendedMesh {
  const facesAt = vertices.map((): number[] => []);
  faces.forEach((face, at) => {
    if (facesBack(at)) for (const corner of face) facesAt[corner].push(at);
  });
  const gone = new Set([seed]);
  for (const at of gone)
    for (const corner of faces[at]) for (const next of facesAt[corner].splice(0)) gone.add(next);
  return mended({ vertices, faces: faces.filter((_, at) => !gone.has(at)) });
}

/** A closed ear without the back that closes it. That is its flattest side or the opposite one, so both are given. */
export function* withoutBack(mesh: Mesh): Generator<MendedMesh> {
  const triangles = trianglesOf(mesh);
  const total = triangles.reduce((sum, { area }) => sum + area, 0);
  const tolerance = 0.02 * Math.max(...boundsOf(triangles.map(({ centre }) => centre)).size);
  // Evenly by area, so that some are on the back however few triangles it has.
  let passed = 0;
  const probes = triangles.filter(({ area }) => {
    const before = Math.floor(passed);
    passed += (40 * area) / total;
    return Math.floor(passed) > before;
  });
  const flats = probes.map(({ centre, normal }) => {
    const faces = [...triangles.keys()].filter(
      (at) =>
        dot(triangles[at].normal, normal) > 0.9 &&
        Math.abs(dot(subtract(triangles[at].centre, centre), normal)) < tolerance,
    );
    return { normal, faces, area: faces.reduce((sum, at) => sum + triangles[at].area, 0) };
  });
  const flattest = greatestBy(flats, ({ area }) => area);
  const opposite = greatestBy(
    flats.filter(({ normal }) => dot(normal, flattest.normal) < -0.7),
    ({ area }) => area,
  );
  for (const flat of [flattest, opposite]) {
    if (!flat || flat.area < LEAST_BACK_SHARE * total) continue;
    const seed = greatestBy(flat.faces, (at) => triangles[at].area);
    const opened = peeled(mesh, seed, (at) => dot(triangles[at].normal, flat.normal) > 0.1);
    if (opened.border) yield opened;
  }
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
