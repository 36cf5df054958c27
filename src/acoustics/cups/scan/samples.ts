import { pointIn, type Triangle } from "../../../geometry/mesh.ts";
import { scale, type Vector3 } from "../../../geometry/vector.ts";

/** A place on the skin, in metres. Each stands for the same area, however the scan was meshed. */
export interface Sample {
  point: Vector3;
  normal: Vector3;
}

export const SAMPLE_SQUARE_METRES = 5e-6;
/** The steps of a sequence that fills a square evenly (Roberts 2018). */
const STEPS = [0.754_877_666, 0.569_840_291];

export function samplesOf(triangles: readonly Triangle[], unitMetres: number): Sample[] {
  const samples: Sample[] = [];
  let due = 0;
  for (const triangle of triangles) {
    due += (triangle.area * unitMetres ** 2) / SAMPLE_SQUARE_METRES;
    while (samples.length + 0.5 < due) {
      const [u, v] = STEPS.map((step) => (step * samples.length) % 1);
      const point = u + v > 1 ? pointIn(triangle, 1 - u, 1 - v) : pointIn(triangle, u, v);
      samples.push({ point: scale(point, unitMetres), normal: triangle.normal });
    }
  }
  return samples;
}

/** Finds the samples within `reachMetres` of a place, and some that are further. */
export function neighbourhoods(
  samples: readonly Sample[],
  reachMetres: number,
): (place: Vector3) => Sample[] {
  const keyOf = ([x, y, z]: Vector3): number =>
    ((Math.floor(x / reachMetres) & 511) << 18) +
    ((Math.floor(y / reachMetres) & 511) << 9) +
    (Math.floor(z / reachMetres) & 511);
  const cells = new Map<number, Sample[]>();
  for (const sample of samples) {
    const key = keyOf(sample.point);
    if (!cells.get(key)?.push(sample)) cells.set(key, [sample]);
  }
  const steps = [-reachMetres, 0, reachMetres];
  const blocks = new Map<number, Sample[]>();
  return (place) => {
    const key = keyOf(place);
    let block = blocks.get(key);
    if (!block) {
      block = [];
      const [x, y, z] = place.map((part) => (Math.floor(part / reachMetres) + 0.5) * reachMetres);
      for (const i of steps)
        for (const j of steps)
          for (const k of steps)
            for (const near of cells.get(keyOf([x + i, y + j, z + k])) ?? []) block.push(near);
      blocks.set(key, block);
    }
    return block;
  };
}

export const greatestBy = <Item>(items: readonly Item[], measure: (item: Item) => number): Item => {
  const values = items.map(measure);
  return items[values.reduce((best, value, at) => (value > values[best] ? at : best), 0)];
};
