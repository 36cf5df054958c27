import { SOLVED_STEP_HZ } from "../../acoustics/cups/headphone-acoustics.ts";
import type { FrequencyGrid } from "../../math/frequency-grid.ts";
import { clamp } from "../../math/scalar.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";

/** Enough to tell the level in a cup. Each one is paid for at every pose. */
const POINTS = 12;

/** Points in both cups × both cups' drivers, on `grid`, from one cup's `plant` at the nearest solved frequency. */
export function cupPoints(plant: TransferMatrix, { frequenciesHz }: FrequencyGrid): TransferMatrix {
  const count = Math.min(POINTS, plant.rows);
  const points = new TransferMatrix(2 * count, 2 * plant.columns, frequenciesHz.length);
  // The first solved frequency stands for 0 Hz alone: the cup's gain there is far above that in the audible bass.
  const nearest = frequenciesHz.map((hz) =>
    clamp(Math.round(hz / SOLVED_STEP_HZ), Math.sign(hz), plant.bins - 1),
  );
  for (let point = 0; point < count; point++) {
    for (let driver = 0; driver < plant.columns; driver++) {
      const solved = plant.path(Math.floor(((point + 0.5) * plant.rows) / count), driver);
      const path = points.path(point, driver);
      for (let at = 0; at < path.length; at++) path[at] = solved[2 * nearest[at >> 1] + (at & 1)];
      points.path(count + point, plant.columns + driver).set(path);
    }
  }
  return points;
}
