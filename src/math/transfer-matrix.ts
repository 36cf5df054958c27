import { addProduct } from "./spectrum.ts";

/** A complex matrix at every bin of a frequency grid. Signals enter by the columns and leave by the rows. */
export class TransferMatrix {
  /** [row][column][bin][re, im] */
  readonly data: Float64Array;
  private readonly paths: Float64Array[];

  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly bins: number,
  ) {
    this.data = new Float64Array(rows * columns * bins * 2);
    this.paths = Array.from({ length: rows * columns }, (_, path) =>
      this.data.subarray(2 * bins * path, 2 * bins * (path + 1)),
    );
  }

  /** A view of one path's spectrum. */
  path(row: number, column: number): Float64Array {
    return this.paths[row * this.columns + column];
  }

  /** Copies one bin's matrix into `matrix`, [row][column][re, im]. */
  readBin(bin: number, matrix: Float64Array): void {
    const { data } = this;
    for (let entry = 0, at = 2 * bin; at < data.length; entry += 2, at += 2 * this.bins) {
      matrix[entry] = data[at];
      matrix[entry + 1] = data[at + 1];
    }
  }

  /** Sets one bin to `gain` times a bin of `source`, which has the same rows and columns. */
  copyBin(bin: number, source: TransferMatrix, sourceBin: number, gain = 1): void {
    this.paths.forEach((path, index) => {
      path[2 * bin] = gain * source.paths[index][2 * sourceBin];
      path[2 * bin + 1] = gain * source.paths[index][2 * sourceBin + 1];
    });
  }

  clone(): TransferMatrix {
    const copy = new TransferMatrix(this.rows, this.columns, this.bins);
    copy.data.set(this.data);
    return copy;
  }

  /** this · right, bin by bin. */
  times(right: TransferMatrix): TransferMatrix {
    const product = new TransferMatrix(this.rows, right.columns, this.bins);
    for (let row = 0; row < this.rows; row++) {
      for (let column = 0; column < right.columns; column++) {
        const sum = product.path(row, column);
        for (let inner = 0; inner < this.columns; inner++) {
          addProduct(sum, this.path(row, inner), right.path(inner, column));
        }
      }
    }
    return product;
  }

  /** What leaves by `row` when the same signal enters by every column. */
  rowSum(row: number): Float64Array {
    const sum = new Float64Array(2 * this.bins);
    for (let column = 0; column < this.columns; column++) {
      const path = this.path(row, column);
      for (let at = 0; at < sum.length; at++) sum[at] += path[at];
    }
    return sum;
  }
}
