/** As a canvas gives it: `data` is [row][column][red, green, blue, alpha]. */
export interface Picture {
  width: number;
  height: number;
  data: Uint8Array | Uint8ClampedArray;
}

/** A square of a picture, in pixels. `x` and `y` are its centre. */
export interface Region {
  x: number;
  y: number;
  side: number;
  clockwiseRad: number;
}

/** The point `across` and `down` from the region's centre, both in units of its side. */
export function pointIn(
  { x, y, side, clockwiseRad }: Region,
  across: number,
  down: number,
): [number, number] {
  const [cos, sin] = [side * Math.cos(clockwiseRad), side * Math.sin(clockwiseRad)];
  return [x + across * cos - down * sin, y + across * sin + down * cos];
}

/** How far `other` is from `region`, in the sides of `region`. */
export const sidesApart = (region: Region, other: Region): number =>
  Math.hypot(region.x - other.x, region.y - other.y) / region.side;

/** The mean red, green and blue, from 0 to 1, of a grid of points in an upright rectangle about a centre. */
export function meanColour(picture: Picture, x: number, y: number, width: number, height = width): number[] {
  const points = 12;
  const colour = [0, 0, 0];
  const place = (centre: number, span: number, index: number, end: number): number =>
    Math.min(Math.max(Math.floor(centre + span * ((index + 0.5) / points - 0.5)), 0), end - 1);
  for (let row = 0; row < points; row++) {
    for (let column = 0; column < points; column++) {
      const at =
        place(y, height, row, picture.height) * picture.width + place(x, width, column, picture.width);
      for (let band = 0; band < 3; band++) colour[band] += picture.data[4 * at + band];
    }
  }
  return colour.map((sum) => sum / (255 * points ** 2));
}

/** Luma, as in ITU-R BT.601. */
export const lumaOf = ([red, green, blue]: number[]): number => 0.299 * red + 0.587 * green + 0.114 * blue;

/** A dim region is brightened to this luma, since the networks learnt from well-exposed photographs. */
const WANTED_LUMA = 0.5;
const MAX_GAIN = 12;

/**
 * Resamples a region into `square`, as [row][column][red, green, blue] from `black` to 1. When it shrinks,
 * each pixel is the mean of several bilinear samples, which averages the sensor's grain away.
 */
export function cutOut(picture: Picture, region: Region, square: Float32Array, black: number): void {
  const { width, height, data } = picture;
  const side = Math.round(Math.sqrt(square.length / 3));
  const taps = Math.min(Math.max(Math.round(region.side / side / 1.25), 1), 3);
  const luma = lumaOf(meanColour(picture, region.x, region.y, region.side / 2));
  const gain = Math.min(Math.max(WANTED_LUMA / luma, 1), MAX_GAIN) / (255 * taps ** 2);
  const step = region.side / (side * taps);
  const [cos, sin] = [step * Math.cos(region.clockwiseRad), step * Math.sin(region.clockwiseRad)];
  const first = 0.5 / (side * taps) - 0.5;
  const [left, top] = pointIn(region, first, first);
  square.fill(0);
  for (let down = 0; down < side * taps; down++) {
    const rowStart = Math.floor(down / taps) * side;
    for (let across = 0; across < side * taps; across++) {
      const x = left - 0.5 + across * cos - down * sin;
      const y = top - 0.5 + across * sin + down * cos;
      if (!(x >= 0 && y >= 0 && x < width - 1 && y < height - 1)) continue;
      const right = x - (x | 0);
      const below = y - (y | 0);
      const to = 3 * (rowStart + ((across / taps) | 0));
      for (let band = 0, at = 4 * ((y | 0) * width + (x | 0)); band < 3; band++, at++) {
        const upper = data[at] + right * (data[at + 4] - data[at]);
        const lower = data[at + 4 * width] + right * (data[at + 4 * width + 4] - data[at + 4 * width]);
        square[to + band] += upper + below * (lower - upper);
      }
    }
  }
  for (let at = 0; at < square.length; at++)
    square[at] = black + (1 - black) * Math.min(gain * square[at], 1);
}
