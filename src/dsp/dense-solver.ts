import { EarfieldError } from "../errors.ts";
import { DENSE_WASM } from "../generated/kernels.ts";
import { FLOAT_BYTES, instantiate, MemoryLayout } from "./wasm.ts";

interface DenseKernels {
  solveInPlace(matrix: number, size: number, rowBytes: number, scratch: number): number;
}

/** What the kernel packs one panel into. */
const PANEL_FLOATS = 32 * 130 * 8;
/** An imaginary part lies this many floats after its real part. */
export const IMAGINARY = 4;

export const toWholeGroups = (count: number): number => 4 * Math.ceil(count / 4);

/** A·X = B, complex, in float32. It lies in the kernel's memory, so that a large system is never copied. */
export class DenseSystem<Kernels = unknown> {
  readonly heap: Float32Array;
  readonly kernels: Kernels & DenseKernels;
  /** The column of the first right-hand side. */
  readonly firstCase: number;
  private readonly rowFloats: number;
  private readonly matrix: number;
  private readonly scratch: number;

  /** `layout` may hold what other kernels need to fill the system. */
  constructor(
    readonly size: number,
    readonly cases: number,
    layout = new MemoryLayout(),
  ) {
    this.firstCase = toWholeGroups(size);
    this.rowFloats = 2 * (this.firstCase + toWholeGroups(cases));
    this.matrix = layout.reserve(this.firstCase * this.rowFloats);
    this.scratch = layout.reserve(Math.max(PANEL_FLOATS, this.rowFloats));
    ({ heap: this.heap, kernels: this.kernels } = instantiate<Kernels & DenseKernels>(DENSE_WASM, layout));
  }

  /** Where the real part of an entry of [A | B] is in `heap`. */
  indexOf(row: number, column: number): number {
    return this.matrix / FLOAT_BYTES + row * this.rowFloats + 2 * column - (column & 3);
  }

  /** Sets a row from `firstColumn` on, to `values` as [column][re, im]. */
  write(row: number, firstColumn: number, values: Float64Array): void {
    for (let column = 0; 2 * column < values.length; column++) {
      const at = this.indexOf(row, firstColumn + column);
      this.heap[at] = values[2 * column];
      this.heap[at + IMAGINARY] = values[2 * column + 1];
    }
  }

  /** X as [row][case][re, im]. The system is used up, and must be filled again before the next call. */
  solve(): Float64Array {
    const { size, cases, firstCase, heap } = this;
    heap.fill(0, this.indexOf(size, 0), this.indexOf(firstCase, 0));
    for (let row = size; row < firstCase; row++) heap[this.indexOf(row, row)] = 1;
    if (!this.kernels.solveInPlace(this.matrix, firstCase, this.rowFloats * FLOAT_BYTES, this.scratch))
      throw new EarfieldError("The equations have no single solution. Look for surfaces that coincide.");
    const solution = new Float64Array(2 * size * cases);
    for (let row = 0; row < size; row++) {
      for (let index = 0; index < cases; index++) {
        const at = this.indexOf(row, firstCase + index);
        solution[2 * (row * cases + index)] = heap[at];
        solution[2 * (row * cases + index) + 1] = heap[at + IMAGINARY];
      }
    }
    return solution;
  }
}
