import { EARLESS_HEADS, scatteringShape } from "../../acoustics/cups/earless-head.ts";
import { cupJob, headJob, wavenumbersOf } from "../../acoustics/cups/solver-job.ts";
import { TargetField } from "../../acoustics/cups/target-field.ts";
import { add, scale, type Vector3 } from "../../geometry/vector.ts";
import type { Loading } from "../../load/load-options.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { pinnaOffsetMetres, surfacePoints } from "../../rig/cup-geometry.ts";
import { type DesignDefaults, METHODS } from "../../rig/methods.ts";
import { controlPointsOf, type Headphones } from "../../rig/schema/headphones-schema.ts";
import { DriverTable, LATTICE } from "./driver-table.ts";
import type { LayoutProblem } from "./layout-error.ts";
import { spiral } from "./wall.ts";

const DIRECTIONS = 48;
const SOURCE_METRES = 1.5;
const EAR_POINTS = 48;
/** Half an ellipsoid on the floor, as (front, up, outward). It stands for the pinna in a small cup. */
const PINNA_SEMI_AXES_METRES: Vector3 = [0.024, 0.035, 0.03];
/** A pinna's middle is behind and above its canal: by these multiples of `pinnaOffsetMetres`. */
const PINNA_MIDDLE: Vector3 = [-0.9, 0.6, 0];
const FLOOR_GAP_METRES = 0.002;
/** A smaller cup can only hold a smaller ear. */
const FULL_SIZE_CUP_METRES = 0.04;

/** From this radius on, "whole-pinna" fits the cup, however low its rim. */
const ROOMY_CUP_METRES = 0.055;

/** The control points that a new cup gets. */
export const controlSurfaceFor = (cupRadius: number): "whole-pinna" | "small-sparse" =>
  cupRadius >= ROOMY_CUP_METRES ? "whole-pinna" : "small-sparse";

/** Points that fill the room a pinna takes up. They stand for every ear. */
function earPoints(cupRadius: number): Vector3[] {
  if (cupRadius >= ROOMY_CUP_METRES) return surfacePoints("whole-pinna", cupRadius);
  const middle = add(scale(PINNA_MIDDLE, pinnaOffsetMetres(cupRadius)), [0, 0, FLOOR_GAP_METRES]);
  const [width, length, height] = scale(
    PINNA_SEMI_AXES_METRES,
    Math.min(1, cupRadius / FULL_SIZE_CUP_METRES),
  );
  return spiral(EAR_POINTS, Math.PI / 2).map(([front, up, outward], index) => {
    const depth = Math.cbrt(((index + 0.5) * Math.SQRT2) % 1);
    return add(middle, scale([width * front, length * up, height * outward], depth));
  });
}

/** Solves the cup for a driver anywhere on its wall, and the earless head for sources all round. */
export async function loadLayoutProblem(
  cup: Headphones,
  frequenciesHz: readonly number[],
  speedOfSound: number,
  loading: Loading,
): Promise<LayoutProblem> {
  const controls = controlPointsOf(cup);
  const points = [...controls, ...earPoints(cup.cupRadius)];
  const wavenumbers = wavenumbersOf(frequenciesHz, speedOfSound);
  const { solveOnThreads } = await import("../../load/cups/solver-threads.ts");
  const head = EARLESS_HEADS[cup.earlessHead];
  const [lattice, scattered] = await solveOnThreads(
    [cupJob({ ...cup, drivers: LATTICE }, points, wavenumbers), headJob(head, points, wavenumbers)],
    loading,
  );
  const scattering = wavenumbers.map((wavenumber, bin) => {
    const { order, modes } = scatteringShape(points, wavenumber, head);
    return { wavenumber, order, modes, coefficients: new Float32Array(scattered[bin]) };
  });
  const field = new TargetField({ head, points, scattering });
  const wanted = spiral(DIRECTIONS, Math.PI).map((direction) => field.at(scale(direction, SOURCE_METRES)));
  const targetOf = (first: number, rows: number): TransferMatrix => {
    const target = new TransferMatrix(rows, DIRECTIONS, wavenumbers.length);
    wanted.forEach((pressures, direction) => {
      for (let row = 0; row < rows; row++) target.path(row, direction).set(pressures.path(first + row, 0));
    });
    return target;
  };
  return {
    table: new DriverTable(lattice),
    controlTarget: targetOf(0, controls.length),
    earTarget: targetOf(controls.length, points.length - controls.length),
    relativeBeta: (METHODS.rise.defaults as DesignDefaults).beta,
  };
}
