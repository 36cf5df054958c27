import { clamp } from "../../math/scalar.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";

/** How loud a field's rows are to one listener: at each bin, the power summed over some points at their ears. */
export interface Hearing {
  /** Points × the listener's own rows, through the rig's filters. */
  filtered: TransferMatrix;
  /** Points × left and right, in plain playback at the seat. */
  plain: TransferMatrix;
  /** 1 facing the speakers, and 0 turned away from them. Headphones have none. */
  engagement?: number;
}

/** Each input goes straight to its ear. */
export function straightHearing(bins: number): Hearing {
  const paths = new TransferMatrix(2, 2, bins);
  for (const ear of [0, 1]) for (let bin = 0; bin < bins; bin++) paths.path(ear, ear)[2 * bin] = 1;
  return { filtered: paths, plain: paths };
}

/**
 * A listener's own part of `atEars` (ears × inputs), on a coarser grid. Each ear at each fine bin within a coarse
 * one becomes a point, so that echoes count by their mean power.
 */
export function ownPoints(atEars: TransferMatrix, listener: number, bins: number, gain = 1): TransferMatrix {
  const stride = (atEars.bins - 1) / (bins - 1);
  const within = Math.ceil(stride);
  const weight = gain / Math.sqrt(within);
  const points = new TransferMatrix(2 * within, 2, bins);
  for (let point = 0; point < points.rows; point++) {
    const offset = (point >> 1) - (within >> 1);
    for (const input of [0, 1]) {
      const from = atEars.path(2 * listener + (point & 1), 2 * listener + input);
      const to = points.path(point, input);
      for (let bin = 0; bin < bins; bin++) {
        const fine = clamp(Math.round(bin * stride) + offset, 0, atEars.bins - 1);
        to[2 * bin] = weight * from[2 * fine];
        to[2 * bin + 1] = weight * from[2 * fine + 1];
      }
    }
  }
  return points;
}
