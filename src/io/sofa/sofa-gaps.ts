// Values that a SOFA file's writer left out: NaN, or the fill that netCDF puts where nothing was written.

/** netCDF's defaults for float and double, which are the same number, and for its three signed integers. */
const DEFAULT_FILLS = [15 * 2 ** 119, -32_767, 1 - 2 ** 31, -(2 ** 63)];
/** A file may declare any fill, even 0, but a small one cannot be told from a real value. */
const SMALLEST_FILL = 999;

/** Turns fills into NaN. `declared` is the value of the attribute _FillValue. */
export function markFills(values: Float64Array, declared: unknown): Float64Array {
  const own = Number(ArrayBuffer.isView(declared) ? (declared as Float64Array)[0] : declared);
  const fills = Math.abs(own) >= SMALLEST_FILL ? [...DEFAULT_FILLS, own] : DEFAULT_FILLS;
  return values.map((value) => (fills.includes(value) ? Number.NaN : value));
}

/**
 * `values` is [row][column][layer]. Where all the numbers of a column agree, its gaps take that number. Gives the
 * columns that have no number at all. Only columns that `mayFill` are looked at.
 */
export function fillGaps(
  values: Float64Array,
  columns: number,
  layers: number,
  mayFill: (column: number) => boolean = () => true,
): number[] {
  const unwritten: number[] = [];
  if (values.every(Number.isFinite)) return unwritten;
  for (let column = 0; column < columns; column++) {
    if (!mayFill(column)) continue;
    const isInColumn = (at: number): boolean => Math.floor(at / layers) % columns === column;
    const known = values.filter((value, at) => isInColumn(at) && Number.isFinite(value));
    if (known.length === 0) unwritten.push(column);
    else if (known.every((value) => value === known[0])) {
      for (let at = 0; at < values.length; at++) if (isInColumn(at)) values[at] = known[0];
    }
  }
  return unwritten;
}
