import { EarfieldError } from "../errors.ts";
import {
  cross,
  dot,
  fromSpherical,
  norm,
  ORIGIN,
  scale,
  subtract,
  unit,
  type Vector3,
} from "../geometry/vector.ts";
import type { SofaFile } from "./sofa-file.ts";

/** Stands in for a distance of zero, which some writers use to mean "far away". */
const ASSUMED_DISTANCE_M = 1.5;
const NEAREST_SOURCE_M = 0.01;
/** No head is measured from further than this. */
const FURTHEST_SOURCE_M = 30;

/** A variable of shape [I,C] or [M,C], in Cartesian metres. */
interface Points {
  at(measurement: number): Vector3;
  /** The direction survives a spherical radius of zero. */
  directionAt(measurement: number): Vector3;
}

/** [measurement][x, y, z]: where each source stood, in the frame of the listener's head. */
export function readSourcePositions(file: SofaFile, count: number, warnings: string[]): Float64Array {
  const sources = readPoints(file, "SourcePosition", count, "spherical");
  if (!sources) {
    throw new EarfieldError(
      `${file.name} has no SourcePosition, so its directions are unknown. Export it again as SimpleFreeFieldHRIR.`,
    );
  }
  if (file.variable("ListenerRotation")) {
    throw new EarfieldError(
      `${file.name} uses ListenerRotation, from a draft of SOFA. Load and save it with the SOFA Toolbox, which upgrades it.`,
    );
  }
  const listeners = readPoints(file, "ListenerPosition", count, "cartesian");
  const views = readPoints(file, "ListenerView", count, "cartesian");
  // ListenerUp has no Type of its own: it shares ListenerView's.
  const ups = readPoints(file, "ListenerUp", count, file.variable("ListenerView")?.attribute("Type") ?? "");

  const positions = new Float64Array(3 * count);
  let withoutDistance = 0;
  for (let measurement = 0; measurement < count; measurement++) {
    const listener = listeners?.at(measurement) ?? ORIGIN;
    let offset = subtract(sources.at(measurement), listener);
    if (norm(offset) < NEAREST_SOURCE_M) {
      const direction = sources.directionAt(measurement);
      if (norm(listener) > 0 || norm(direction) === 0) {
        throw new EarfieldError(
          `${file.name} puts the source of measurement ${measurement + 1} at the centre of the head, so it has no direction. Correct SourcePosition.`,
        );
      }
      offset = scale(unit(direction), ASSUMED_DISTANCE_M);
      withoutDistance++;
    }
    if (norm(offset) > FURTHEST_SOURCE_M) {
      throw new EarfieldError(
        `${file.name} puts a source ${norm(offset).toFixed(0)} m from the head. Check the Type and Units of SourcePosition: distances are in metres.`,
      );
    }
    const axes = headAxes(views?.directionAt(measurement) ?? ORIGIN, ups?.directionAt(measurement) ?? ORIGIN);
    positions.set(
      axes.map((axis) => dot(axis, offset)),
      3 * measurement,
    );
  }
  if (withoutDistance > 0) {
    warnings.push(
      `${file.name} gives no distance for ${withoutDistance} of its ${count} sources, so ${ASSUMED_DISTANCE_M} m is assumed. Set the radius in SourcePosition to correct this.`,
    );
  }
  return positions;
}

/** Front, left and up. A missing view is +x; an up that is missing, or lies along the view, is +z. */
function headAxes(view: Vector3, up: Vector3): Vector3[] {
  const front = unit(view);
  const candidates: Vector3[] = [up, [0, 0, 1], [-front[2], 0, 0]];
  const sideways = candidates.map((candidate) => cross(candidate, front));
  const left = unit(sideways.find((side) => norm(side) > 1e-6) ?? [0, 1, 0]);
  return [front, left, cross(front, left)];
}

function readPoints(file: SofaFile, name: string, count: number, defaultType: string): Points | undefined {
  const variable = file.variable(name);
  if (!variable) return undefined;
  if (variable.size !== 3 && (variable.size !== 3 * count || variable.shape[1] !== 3)) {
    throw new EarfieldError(
      `${file.name}: ${name} has the shape [${variable.shape}], but must be [1,3] or [${count},3]. Export the file again.`,
    );
  }
  const values = variable.readFloat64();
  if (!values.every(Number.isFinite)) {
    throw new EarfieldError(`${file.name}: ${name} holds NaN or infinite values. Export the file again.`);
  }
  const units = variable.attribute("Units").toLowerCase();
  const impliedType = /deg|rad/.test(units) ? "spherical" : units ? "cartesian" : defaultType;
  const type = (variable.attribute("Type") || impliedType || "cartesian").toLowerCase();
  if (type !== "spherical" && type !== "cartesian") {
    throw new EarfieldError(
      `${file.name} gives ${name} as "${type}", and only cartesian and spherical points can be read. Export it as SimpleFreeFieldHRIR.`,
    );
  }
  const metresPerUnit = /millimet|\bmm\b/.test(units) ? 0.001 : /centimet|\bcm\b/.test(units) ? 0.01 : 1;
  const degreesPerUnit = /\brad(ians?)?\b/.test(units) ? 180 / Math.PI : 1;

  const point = (measurement: number, radius?: number): Vector3 => {
    const start = values.length === 3 ? 0 : 3 * measurement;
    const [a, b, c] = values.subarray(start, start + 3);
    return type === "cartesian"
      ? scale([a, b, c], metresPerUnit)
      : fromSpherical(a * degreesPerUnit, b * degreesPerUnit, radius ?? c * metresPerUnit);
  };
  return { at: (measurement) => point(measurement), directionAt: (measurement) => point(measurement, 1) };
}
