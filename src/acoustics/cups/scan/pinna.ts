import { boundsOf } from "../../../geometry/mesh.ts";
import { centroidOf } from "../../../geometry/mesh-mend.ts";
import {
  add,
  cross,
  distance,
  dot,
  norm,
  scale,
  subtract,
  toRadians,
  unit,
  type Vector3,
} from "../../../geometry/vector.ts";
import { mean } from "../../../math/scalar.ts";
import { greatestBy, neighbourhoods, SAMPLE_SQUARE_METRES, type Sample } from "./samples.ts";

/** The lobe is the thickest part of a pinna. Nothing else of its size on a head is so thin. */
const THICKEST_METRES = 0.01;
const RAY_RADIUS_METRES = 0.0025;
/** From a child's to a large adult's. The ratio is under 2.54, which tells centimetres from inches. */
export const PINNA_METRES = { shortest: 0.04, longest: 0.095 };
const LEAST_FLAP_SQUARE_METRES = 8e-4;
/** A pinna's long axis leans back by 15° to 20° (Farkas 1994). */
const LEAN_DEG = 17;

/** In metres, on the file's axes. */
export interface Pinna {
  centre: Vector3;
  /** Roughly: the cut finds the place that is listened at. */
  canal: Vector3;
  front: Vector3;
  up: Vector3;
  outward: Vector3;
}

/** Written out in numbers, because a scan has tens of millions of these pairs. */
function hasFaceUnder({ point, normal }: Sample, cells: readonly Sample[][]): boolean {
  const [outX, outY, outZ] = normal;
  for (const cell of cells)
    for (const other of cell) {
      if (outX * other.normal[0] + outY * other.normal[1] + outZ * other.normal[2] > -0.5) continue;
      const x = point[0] - other.point[0];
      const y = point[1] - other.point[1];
      const z = point[2] - other.point[2];
      const depth = x * outX + y * outY + z * outZ;
      if (depth > 0 && depth < THICKEST_METRES && x * x + y * y + z * z - depth ** 2 < RAY_RADIUS_METRES ** 2)
        return true;
    }
  return false;
}

/** The connected parts that have another face close under their skin, largest first. */
function flapsOf(samples: readonly Sample[]): Sample[][] {
  const near = neighbourhoods(samples, THICKEST_METRES / 2 + 0.001);
  const thin = samples.filter((sample) =>
    hasFaceUnder(sample, near(subtract(sample.point, scale(sample.normal, THICKEST_METRES / 2)))),
  );
  const nearThin = neighbourhoods(thin, THICKEST_METRES);
  const left = new Set(thin);
  const flaps: Sample[][] = [];
  for (const seed of left) {
    left.delete(seed);
    const flap = [seed];
    for (const { point } of flap)
      for (const cell of nearThin(point))
        for (const other of cell)
          if (left.has(other) && distance(point, other.point) < THICKEST_METRES) {
            left.delete(other);
            flap.push(other);
          }
    flaps.push(flap);
  }
  return flaps
    .filter(({ length }) => length * SAMPLE_SQUARE_METRES > LEAST_FLAP_SQUARE_METRES)
    .sort((a, b) => b.length - a.length);
}

function spanAlong(points: readonly Vector3[], axis: Vector3): { middle: number; length: number } {
  const { centre, size } = boundsOf(points.map((point) => [dot(point, axis), 0, 0]));
  return { middle: centre[0], length: size[0] };
}

function pinnaOf(flap: readonly Sample[], samples: readonly Sample[]): Pinna | undefined {
  const points = flap.map(({ point }) => point);
  const centre = centroidOf(points);
  const reach = distance(
    greatestBy(points, (point) => distance(point, centre)),
    centre,
  );
  if (reach > PINNA_METRES.longest) return undefined;
  // The normals of a surface sum to those of any other with the same border, here the skin without its pinna.
  const around = samples.filter(({ point }) => distance(point, centre) < reach + 0.012);
  const facing = centroidOf(around.map(({ normal }) => normal));
  if (norm(facing) < 0.1) return undefined;
  const outward = unit(facing);

  const first = unit(cross(outward, Math.abs(outward[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0]));
  const headings = Array.from({ length: 180 }, (_, degrees) =>
    add(
      scale(first, Math.cos(toRadians(degrees))),
      scale(cross(outward, first), Math.sin(toRadians(degrees))),
    ),
  );
  // The cube weighs the two ends, and is steadier than the greatest length itself.
  const long = greatestBy(headings, (heading) => {
    const { middle } = spanAlong(points, heading);
    return mean(points.map((point) => Math.abs(dot(point, heading) - middle) ** 3));
  });
  const wide = cross(outward, long);
  const [lengthwise, crosswise] = [spanAlong(points, long), spanAlong(points, wide)];
  const { length } = lengthwise;
  if (length < PINNA_METRES.shortest || length > PINNA_METRES.longest || crosswise.length < 0.3 * length)
    return undefined;

  // The concha is the deep hollow within the outline. The flap stands behind it and above it.
  const within = around.filter(
    ({ point, normal }) =>
      dot(normal, outward) > 0.3 &&
      Math.hypot(
        (dot(point, long) - lengthwise.middle) / length,
        (dot(point, wide) - crosswise.middle) / crosswise.length,
      ) < 0.5,
  );
  const open = within.filter(({ point }) =>
    flap.every((over) => {
      const offset = subtract(over.point, point);
      const height = dot(offset, outward);
      return height < 0.002 || dot(offset, offset) - height ** 2 > RAY_RADIUS_METRES ** 2;
    }),
  );
  if (open.length < 20) return undefined;
  const hollow = open
    .map(({ point }) => point)
    .sort((a, b) => dot(a, outward) - dot(b, outward))
    .slice(0, open.length / 8);
  const concha = centroidOf(hollow);
  const behind = subtract(centre, concha);
  // Three signs of the top, each in metres: the flap is above the concha, mostly in the upper half, and wider there.
  const widthAt = (end: number): number =>
    spanAlong(
      [centre, ...points.filter((point) => end * (dot(point, long) - lengthwise.middle) > length / 4)],
      wide,
    ).length;
  const signs = [dot(behind, long), dot(centre, long) - lengthwise.middle, (widthAt(1) - widthAt(-1)) / 2];
  const top = scale(long, Math.sign(mean(signs)) || 1);
  const ahead = scale(wide, -Math.sign(dot(behind, wide)) || 1);
  const [cosine, sine] = [Math.cos(toRadians(LEAN_DEG)), Math.sin(toRadians(LEAN_DEG))];
  const lower = hollow.sort((a, b) => dot(a, top) - dot(b, top)).slice(0, hollow.length / 2);
  return {
    centre,
    canal: centroidOf(lower),
    front: subtract(scale(ahead, cosine), scale(top, sine)),
    up: add(scale(top, cosine), scale(ahead, sine)),
    outward,
  };
}

/** The largest first. */
export const findPinnae = (samples: readonly Sample[]): Pinna[] =>
  flapsOf(samples)
    .slice(0, 6)
    .flatMap((flap) => pinnaOf(flap, samples) ?? []);
