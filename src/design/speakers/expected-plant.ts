import type { Plant } from "../../acoustics/plant.ts";
import { distance, unit } from "../../geometry/vector.ts";
import type { FrequencyGrid } from "../../math/frequency-grid.ts";
import type { TransferMatrix } from "../../math/transfer-matrix.ts";
import { type PlainPlayback, startingPoint } from "./plain-playback.ts";
import { meanDirection } from "./plain-routing.ts";

/**
 * The mean plant over an error in where the ears are, written into `transfer`. A step δ delays a path from direction u
 * against the ear's own path, from u₀, by (u − u₀)·δ / c. For a Gaussian step of deviation σ along each axis,
 *
 *     E[C] = C · exp(−(ωσ |u − u₀| / c)² / 2).
 *
 * Cancelling this much of a path leaves the least leak on average, so cancellation fades where it would do harm.
 * `spreadsSeconds` is [listener]: σ / c.
 */
export function expectedPlant(
  plant: Plant,
  plain: PlainPlayback,
  spreadsSeconds: readonly number[],
  { frequenciesHz }: FrequencyGrid,
  transfer: TransferMatrix,
): Plant {
  startingPoint(plain).shares.forEach((shares, ear) => {
    const sources = plant.sources[ear >> 1];
    const own = unit(meanDirection(shares, sources));
    const squares = sources.map((source) => distance(unit(source), own) ** 2);
    // An ear may play from between two speakers. The nearer then stands for its own, and never fades.
    const least = Math.min(...squares);
    squares.forEach((square, driver) => {
      const rate = -2 * (Math.PI * spreadsSeconds[ear >> 1]) ** 2 * (square - least);
      const [path, expected] = [plant.transfer.path(ear, driver), transfer.path(ear, driver)];
      if (rate === 0) {
        expected.set(path);
        return;
      }
      for (let bin = 0; bin < frequenciesHz.length; bin++) {
        const kept = Math.exp(rate * frequenciesHz[bin] * frequenciesHz[bin]);
        expected[2 * bin] = kept * path[2 * bin];
        expected[2 * bin + 1] = kept * path[2 * bin + 1];
      }
    });
  });
  return { ...plant, transfer };
}
