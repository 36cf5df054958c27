import { aboveFloor, type Mesh, moved, welded } from "../src/geometry/mesh.ts";
import { mended, solidOf } from "../src/geometry/mesh-mend.ts";
import { add, cross, distance, scale, unit, type Vector3 } from "../src/geometry/vector.ts";

/** A seeded rotation and shift of a scan in millimetres, saved in a unit of `unitMillimetres`. */
export function tumbled(seed: number, unitMillimetres: number) {
  let state = 1 + seed * 7_654_321;
  const random = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2 ** 30 - 1;
  };
  const vector = (): Vector3 => [random(), random(), random()];
  const first = unit(vector());
  const second = unit(cross(first, vector()));
  const third = cross(first, second);
  const shift = scale(vector(), 800);
  const turn = ([x, y, z]: Vector3): Vector3 => add(scale(first, x), add(scale(second, y), scale(third, z)));
  return { turn, move: (point: Vector3) => scale(add(turn(point), shift), 1 / unitMillimetres) };
}

/** The skin within `radius` of a place, with a ragged border. */
export const patchOf = ({ vertices, faces }: Mesh, centre: Vector3, radius: number): Mesh =>
  welded({
    vertices,
    faces: faces.filter((face) => face.every((at) => distance(vertices[at], centre) < radius)),
  });

/** What lies beyond y = `from`, closed by a flat back. */
export const sliceOf = (mesh: Mesh, from: number): Mesh =>
  moved(solidOf(mended(aboveFloor(moved(mesh, ([x, y, z]) => [z, x, y - from])))), ([z, x, y]) => [
    x,
    y + from,
    z,
  ]);

/** Draws the neck of a head in millimetres out into shoulders. */
export const withShoulders = (head: Mesh): Mesh =>
  moved(head, ([x, y, z]) => {
    const below = Math.max(0, -z - 100);
    return [x * (1 + below / 40), y * (1 + below / 7), z - 6 * below];
  });

/** With pinholes, some faces turned over, and a stray triangle. */
export function damaged({ vertices, faces }: Mesh): Mesh {
  const stray = vertices.length;
  return {
    vertices: [...vertices, [900, 0, 0], [900, 9, 0], [900, 0, 9]],
    faces: [
      ...faces
        .filter((_, at) => at % 401 !== 7)
        .map(([a, b, c], at) => (at % 5 ? ([a, b, c] as const) : ([a, c, b] as const))),
      [stray, stray + 1, stray + 2],
    ],
  };
}
