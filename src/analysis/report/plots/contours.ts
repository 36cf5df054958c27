import { contours } from "d3-contour";
import { clamp } from "../../../math/scalar.ts";

/** Values on a grid, whose lines need not be evenly spaced. */
export interface Field {
  xs: readonly number[];
  ys: readonly number[];
  /** `values[row][column]` is at x = `xs[column]` and y = `ys[row]`. It is null where there is no value. */
  values: readonly (readonly (number | null)[])[];
}

/** The coordinate at a fractional index. */
function coordinateAt(lines: readonly number[], index: number): number {
  const inside = clamp(index, 0, lines.length - 1);
  const [before, after] = [lines[Math.floor(inside)], lines[Math.ceil(inside)]];
  return before + (after - before) * (inside % 1);
}

/** An SVG path, to be filled even-odd, around everywhere that the field reaches `level`. */
export function contourPath(
  { xs, ys, values }: Field,
  level: number,
  project: (x: number, y: number) => readonly [number, number],
): string {
  const flat = values.flat().map((value) => value ?? Number.NaN);
  const { coordinates } = contours().size([xs.length, ys.length]).contour(flat, level);
  // d3 puts each value at the centre of its cell.
  const place = ([column, row]: number[]): string =>
    project(coordinateAt(xs, column - 0.5), coordinateAt(ys, row - 0.5))
      .map((pixels) => Number(pixels.toFixed(1)))
      .join(" ");
  return coordinates
    .flat()
    .map((ring) => `M${ring.map(place).join("L")}Z`)
    .join("");
}
