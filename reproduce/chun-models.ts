import { legendre, sphericalBessel, sphericalHankel } from "../src/math/special-functions.ts";
import { TikhonovSolver } from "../src/math/tikhonov-solver.ts";
import { TransferMatrix } from "../src/math/transfer-matrix.ts";
import { steps } from "./study.ts";

// Small models of the thesis's examples, none of which is a rig. Time goes as e^(+jωt).

export type Complex = readonly [re: number, im: number];
export type Point = readonly [x: number, y: number];

export const plus = (a: Complex, b: Complex): Complex => [a[0] + b[0], a[1] + b[1]];
export const times = (a: Complex, b: Complex): Complex => [
  a[0] * b[0] - a[1] * b[1],
  a[0] * b[1] + a[1] * b[0],
];
export const scaled = (a: Complex, factor: number): Complex => [factor * a[0], factor * a[1]];
export const sizeOf = (a: Complex): number => Math.hypot(...a);
export const turn = (radians: number): Complex => [Math.cos(radians), Math.sin(radians)];
const over = (a: Complex, b: Complex): Complex => scaled(times(a, [b[0], -b[1]]), 1 / sizeOf(b) ** 2);

/** With the thesis's speed of sound. */
export const wavenumberOf = (hertz: number): number => (2 * Math.PI * hertz) / 340;
const admittanceOf = (reflection: number): number => (1 - reflection) / (1 + reflection);
const EULER_GAMMA = 0.5772156649015329;

export function tabulate<Row, Column>(
  rows: readonly Row[],
  columns: readonly Column[],
  frequenciesHz: readonly number[],
  entry: (row: Row, column: Column, wavenumber: number) => Complex,
): TransferMatrix {
  const matrix = new TransferMatrix(rows.length, columns.length, frequenciesHz.length);
  rows.forEach((row, down) => {
    columns.forEach((column, across) => {
      matrix
        .path(down, across)
        .set(frequenciesHz.flatMap((hertz) => entry(row, column, wavenumberOf(hertz))));
    });
  });
  return matrix;
}

/** Eq. 5.58, by the solver that designs every rig, with the least regularisation that it allows. */
export function leastSquares(plant: TransferMatrix, target: TransferMatrix): TransferMatrix {
  const solver = new TikhonovSolver(plant.rows, plant.columns, target.columns, plant.bins);
  solver.plant.data.set(plant.data);
  solver.target.data.set(target.data);
  solver.prepare();
  solver.solve(new Float64Array(plant.bins));
  return solver.solution;
}

/** H₀⁽²⁾(x) and H₁⁽²⁾(x): Jₙ by Miller's downward recurrence, and Y₀ and Y₁ = −Y₀′ by Neumann's series in them. */
export function cylinderWaves(x: number): [Complex, Complex] {
  const top = 2 * Math.ceil((x + 6 * Math.cbrt(x) + 10) / 2);
  const j = new Float64Array(top + 2);
  j[top] = 1e-100;
  for (let n = top; n > 0; n--) j[n - 1] = ((2 * n) / x) * j[n] - j[n + 1];
  const logarithm = Math.log(x / 2) + EULER_GAMMA;
  let [unit, y0, y1] = [j[0], logarithm * j[0], logarithm * j[1] - j[0] / x];
  for (let k = 1; 2 * k <= top; k++) {
    const weight = (k % 2 ? -1 : 1) / k;
    unit += 2 * j[2 * k];
    y0 -= 2 * weight * j[2 * k];
    y1 += weight * (j[2 * k - 1] - j[2 * k + 1]);
  }
  return [scaled([j[0], (-2 / Math.PI) * y0], 1 / unit), scaled([j[1], (-2 / Math.PI) * y1], 1 / unit)];
}

/** An ellipse, or a circle, whose longer half-axis lies along x. */
export interface Body {
  centre: Point;
  halfAxes: Point;
  reflection: number;
}

const INNER_SOURCES = 36;
const anglesOf = (count: number): number[] => steps(0, count - 1, 1).map((at) => (2 * Math.PI * at) / count);

/** On a confocal ellipse, which encloses the singularities of the scattered field. */
function innerSources({ centre: [x, y], halfAxes: [a, b] }: Body): Point[] {
  const [long, short] = [Math.sqrt(a * a - 0.7 * b * b), Math.sqrt(0.3) * b];
  return anglesOf(INNER_SOURCES).map((angle) => [x + long * Math.cos(angle), y + short * Math.sin(angle)]);
}

function wallPoints({ centre: [x, y], halfAxes: [a, b], reflection }: Body) {
  return anglesOf(2 * INNER_SOURCES)
    .map(turn)
    .map(([cos, sin]) => ({
      place: [x + a * cos, y + b * sin],
      normal: scaled([b * cos, a * sin], 1 / Math.hypot(b * cos, a * sin)),
      admittance: admittanceOf(reflection),
    }));
}

/**
 * Points × line sources, among `bodies` in a plane. By the method of fundamental solutions: sources inside each
 * body are fitted so that ∂p/∂n = jk · admittance · p on its wall.
 */
export function planeField(
  points: readonly Point[],
  sources: readonly Point[],
  bodies: readonly Body[],
  frequenciesHz: readonly number[],
): TransferMatrix {
  const direct = (from: readonly Point[]): TransferMatrix =>
    tabulate(
      points,
      from,
      frequenciesHz,
      (to, [x, y], k) => cylinderWaves(k * Math.hypot(to[0] - x, to[1] - y))[0],
    );
  const field = direct(sources);
  if (bodies.length === 0) return field;
  const misfit = (from: readonly Point[]): TransferMatrix =>
    tabulate(bodies.flatMap(wallPoints), from, frequenciesHz, ({ place, normal, admittance }, source, k) => {
      const [dx, dy] = [place[0] - source[0], place[1] - source[1]];
      const [h0, h1] = cylinderWaves(k * Math.hypot(dx, dy));
      return plus(
        scaled(h1, (dx * normal[0] + dy * normal[1]) / Math.hypot(dx, dy)),
        times(h0, [0, admittance]),
      );
    });
  const inner = bodies.flatMap(innerSources);
  direct(inner)
    .times(leastSquares(misfit(inner), misfit(sources)))
    .data.forEach((value, at) => {
      field.data[at] -= value;
    });
  return field;
}

/**
 * The level error on top of a rigid dome, centred on the floor of a hemispherical cup, whose ideal drivers give the
 * empty cup exactly a plane wave and its image in the floor. The dome scatters order n by Tₙ and the wall returns it
 * by Wₙ, so that order is too large by 1/(1 − TₙWₙ). `cosine` is that of the wave's angle from the cup's axis.
 */
export function domeErrorDb(
  cup: { cupRadius: number; domeRadius: number; reflection: number },
  hertz: number,
  cosine: number,
): number {
  const k = wavenumberOf(hertz);
  const order = Math.ceil(k * cup.domeRadius) + 8;
  /** For jₙ and hₙ at a radius: f′ + j · admittance · f. */
  const wallTerms = (radius: number, admittance: number): ((n: number) => Complex[]) => {
    const x = k * radius;
    const [bessel, hankel] = [sphericalBessel(order + 1, x), sphericalHankel(order + 1, x)];
    const waves = [
      (n: number): Complex => [bessel[n], 0],
      (n: number): Complex => [hankel[2 * n], hankel[2 * n + 1]],
    ];
    return (n) => waves.map((wave) => plus(times(wave(n), [n / x, admittance]), scaled(wave(n + 1), -1)));
  };
  const [onDome, onWall] = [
    wallTerms(cup.domeRadius, 0),
    wallTerms(cup.cupRadius, admittanceOf(cup.reflection)),
  ];
  const polynomials = legendre(order, cosine);
  let wanted: Complex = [0, 0];
  let heard: Complex = [0, 0];
  // The image cancels the odd orders. By the Wronskian, the pressure on the dome goes as 1/hₙ′.
  for (let n = 0; n <= order; n += 2) {
    const [[domeJ, domeH], [wallJ, wallH]] = [onDome(n), onWall(n)];
    const term = over([(n % 4 ? -1 : 1) * (2 * n + 1) * polynomials[n], 0], domeH);
    const roundTrip = times(over(domeJ, domeH), over(wallH, wallJ));
    wanted = plus(wanted, term);
    heard = plus(heard, over(term, plus([1, 0], scaled(roundTrip, -1))));
  }
  return Math.abs(20 * Math.log10(sizeOf(heard) / sizeOf(wanted)));
}
