import type { Vector3 } from "../../geometry/vector.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import type { EarlessHead, HeadScattering } from "./earless-head.ts";

/** Cup and head are solved at these frequencies. Above the last, no layout controls the field. */
export const SOLVED_STEP_HZ = 187.5;
/** The first stands in for 0 Hz, where the cup's response has no limit. */
export const SOLVED_HZ: readonly number[] = Array.from({ length: 65 }, (_, bin) => bin * SOLVED_STEP_HZ || 5);

/** All that the boundary elements say about one cup, at each of `SOLVED_HZ`. Plain data. */
export interface HeadphoneAcoustics {
  /** In the cup's frame. */
  points: readonly Vector3[];
  /** [frequency], each [point][driver][re, im]. */
  plant: Float64Array[];
  head: EarlessHead;
  scattering: HeadScattering[];
}

/** Points × drivers, from one matrix for each frequency. */
export function cupTransfer({ points, plant }: Pick<HeadphoneAcoustics, "points" | "plant">): TransferMatrix {
  const transfer = new TransferMatrix(points.length, plant[0].length / 2 / points.length, plant.length);
  plant.forEach((matrix, bin) => {
    for (let path = 0; 2 * path < matrix.length; path++) {
      transfer.data.set(matrix.subarray(2 * path, 2 * path + 2), 2 * (path * plant.length + bin));
    }
  });
  return transfer;
}
