import { pointIn, type Triangle } from "../../../geometry/mesh.ts";
import { distance, scale, type Vector3 } from "../../../geometry/vector.ts";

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

/** Finds the samples within `reachMetres` of a place, and some that are further, as [cell of a grid][sample]. */
export function neighbourhoods(
  samples: readonly Sample[],
  reachMetres: number,
): (place: Vector3) => Sample[][] {
  const cellOf = (metres: number): number => Math.floor(metres / reachMetres);
  const keyOf = (x: number, y: number, z: number): number => ((x & 511) << 18) + ((y & 511) << 9) + (z & 511);
  const cells = new Map<number, Sample[]>();
  for (const sample of samples) {
    const { point } = sample;
    const key = keyOf(cellOf(point[0]), cellOf(point[1]), cellOf(point[2]));
    if (!cells.get(key)?.push(sample)) cells.set(key, [sample]);
  }
  const blocks = new Map<number, Sample[][]>();
  return (place) => {
    const [x, y, z] = [cellOf(place[0]), cellOf(place[1]), cellOf(place[2])];
    let block = blocks.get(keyOf(x, y, z));
    if (!block) {
      block = [];
      for (let i = x - 1; i <= x + 1; i++)
        for (let j = y - 1; j <= y + 1; j++)
          for (let k = z - 1; k <= z + 1; k++) {
            const cell = cells.get(keyOf(i, j, k));
            if (cell) block.push(cell);
          }
      blocks.set(keyOf(x, y, z), block);
    }
    return block;
  };
}

/** The first of the nearest, if there is any. */
export function nearestOf(cells: readonly Sample[][], place: Vector3): Sample | undefined {
  let nearest: Sample | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const cell of cells)
    for (const sample of cell) {
      const metres = distance(sample.point, place);
      if (metres >= least) continue;
      nearest = sample;
      least = metres;
    }
  return nearest;
}

export const greatestBy = <Item>(items: readonly Item[], measure: (item: Item) => number): Item => {
  const values = items.map(measure);
  return items[values.reduce((best, value, at) => (value > values[best] ? at : best), 0)];
};
