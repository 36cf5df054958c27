import { EarfieldError } from "../../errors.ts";
import {
  add,
  cross,
  dot,
  fromSpherical,
  norm,
  ORIGIN,
  scale,
  subtract,
  unit,
  type Vector3,
} from "../../geometry/vector.ts";
import { indices } from "../../math/samples.ts";
import type { SofaFile, SofaVariable } from "./sofa-file.ts";
import { fillGaps } from "./sofa-gaps.ts";
import type { SofaLayout } from "./sofa-layout.ts";

/** Stands in for a distance of zero, which some writers use to mean "far away". */
const ASSUMED_DISTANCE_M = 1.5;
const NEAREST_SOURCE_M = 0.01;
/** No head is measured from further than this. */
const FURTHEST_SOURCE_M = 30;

/**
 * What may be missing. A place needs every coordinate, and a bearing all but its radius. An offset's are zero where
 * they were never written, and a direction falls back on its default.
 */
type Role = "place" | "bearing" | "offset" | "direction";

const hasDefault = (role: Role): boolean => role === "offset" || role === "direction";

/** A variable of shape [I,C] or [M,C], in Cartesian metres. */
interface Points {
  at(measurement: number): Vector3;
  /** The direction survives a spherical radius of zero. */
  directionAt(measurement: number): Vector3;
}

/** [measurement][emitter][x, y, z]: where each source stood, in the frame of the listener's head. */
export function readSourcePositions(file: SofaFile, layout: SofaLayout, warnings: string[]): Float64Array {
  const { measurements: count, emitters } = layout;
  const listeners = readPoints(file, "ListenerPosition", count, "cartesian", "offset");
  const isCentred = !listeners || indices(count).every((at) => norm(listeners.at(at)) === 0);
  const sources = readPoints(file, "SourcePosition", count, "spherical", isCentred ? "bearing" : "place");
  if (!sources) {
    throw new EarfieldError(
      `${file.name} has no SourcePosition, so its directions are unknown. Export it again as SimpleFreeFieldHRIR.`,
    );
  }
  if (writtenVariable(file, "ListenerRotation")) {
    throw new EarfieldError(
      `${file.name} uses ListenerRotation, from a draft of SOFA. Load and save it with the SOFA Toolbox, which upgrades it.`,
    );
  }
  const headAxesAt = readAxes(file, "Listener", count);
  const emitterOffsetAt = readEmitterOffsets(file, layout);

  const positions = new Float64Array(3 * count * emitters);
  let withoutDistance = 0;
  for (let index = 0; index < count * emitters; index++) {
    const measurement = Math.floor(index / emitters);
    const listener = listeners?.at(measurement) ?? ORIGIN;
    let offset = subtract(
      add(sources.at(measurement), emitterOffsetAt(measurement, index % emitters)),
      listener,
    );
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
    const axes = headAxesAt(measurement);
    positions.set(
      axes.map((axis) => dot(axis, offset)),
      3 * index,
    );
  }
  if (withoutDistance > 0) {
    warnings.push(
      `${file.name} gives no distance for ${withoutDistance} of its ${count * emitters} sources, so ${ASSUMED_DISTANCE_M} m is assumed. Set the radius in SourcePosition to correct this.`,
    );
  }
  return positions;
}

/** Where the head was, and which way it faced, in the file's own frame. */
export interface HeadStance {
  position: Vector3;
  front: Vector3;
}

/** [measurement]. */
export function readHeadStances(file: SofaFile, { measurements: count }: SofaLayout): HeadStance[] {
  const listeners = readPoints(file, "ListenerPosition", count, "cartesian", "offset");
  const axesAt = readAxes(file, "Listener", count);
  return Array.from({ length: count }, (_, measurement) => ({
    position: listeners?.at(measurement) ?? ORIGIN,
    front: axesAt(measurement)[0],
  }));
}

/** `positions` is [point][x, y, z]. */
export const pointsOf = (positions: Float64Array): Vector3[] =>
  Array.from({ length: positions.length / 3 }, (_, at) => [
    positions[3 * at],
    positions[3 * at + 1],
    positions[3 * at + 2],
  ]);

function readAxes(
  file: SofaFile,
  owner: "Listener" | "Source",
  count: number,
): (measurement: number) => Vector3[] {
  const views = readPoints(file, `${owner}View`, count, "cartesian", "direction");
  // Up has no Type of its own: it shares the view's.
  const ups = readPoints(
    file,
    `${owner}Up`,
    count,
    file.variable(`${owner}View`)?.attribute("Type") ?? "",
    "direction",
  );
  return (measurement) =>
    axesOf(views?.directionAt(measurement) ?? ORIGIN, ups?.directionAt(measurement) ?? ORIGIN);
}

/** From the source to each emitter, along the world's axes. They are stored in the source's frame, as [E,C,I or M]. */
function readEmitterOffsets(
  file: SofaFile,
  { type, measurements, emitters }: SofaLayout,
): (measurement: number, emitter: number) => Vector3 {
  if (type === "FIR" || (type === "TF" && emitters === 1)) return () => ORIGIN;
  const variable = writtenVariable(file, "EmitterPosition");
  if (!variable && emitters === 1) return () => ORIGIN;
  const [rows, columns, layers = 1] = variable?.shape ?? [];
  const fits =
    (rows === 1 || rows === emitters) && columns === 3 && (layers === 1 || layers === measurements);
  if (!variable || !fits || variable.size !== 3 * rows * layers) {
    throw new EarfieldError(
      `${file.name} needs an EmitterPosition of shape [${emitters},3,1] or [${emitters},3,${measurements}] to place its emitters. Export the file again.`,
    );
  }
  const points = decodePoints(file, variable, "cartesian", layers, emitters === 1 ? "offset" : "place");
  if (!points) return () => ORIGIN;
  const sourceAxesAt = readAxes(file, "Source", measurements);
  return (measurement, emitter) => {
    const [x, y, z] = points.at((emitter % rows) * layers + (measurement % layers));
    const [front, left, up] = sourceAxesAt(measurement);
    return add(add(scale(front, x), scale(left, y)), scale(up, z));
  };
}

/** Front, left and up. A missing view is +x; an up that is missing, or lies along the view, is +z. */
function axesOf(view: Vector3, up: Vector3): Vector3[] {
  const front = unit(view);
  const candidates: Vector3[] = [up, [0, 0, 1], [-front[2], 0, 0]];
  const sideways = candidates.map((candidate) => cross(candidate, front));
  const left = unit(sideways.find((side) => norm(side) > 1e-6) ?? [0, 1, 0]);
  return [front, left, cross(front, left)];
}

/** A variable that holds no number counts as absent. */
function writtenVariable(file: SofaFile, name: string): SofaVariable | undefined {
  const variable = file.variable(name);
  return variable?.readFloat64().some(Number.isFinite) ? variable : undefined;
}

function readPoints(
  file: SofaFile,
  name: string,
  count: number,
  defaultType: string,
  role: Role,
): Points | undefined {
  const variable = hasDefault(role) ? writtenVariable(file, name) : file.variable(name);
  if (!variable) return undefined;
  if (variable.size !== 3 && (variable.size !== 3 * count || variable.shape[1] !== 3)) {
    throw new EarfieldError(
      `${file.name}: ${name} has the shape [${variable.shape}], but must be [1,3] or [${count},3]. Export the file again.`,
    );
  }
  return decodePoints(file, variable, defaultType, 1, role);
}

/** The values are [row][coordinate][layer], and the points are numbered by row, then layer. */
function decodePoints(
  file: SofaFile,
  variable: SofaVariable,
  defaultType: string,
  layers: number,
  role: Role,
): Points | undefined {
  const { name } = variable;
  const values = variable.readFloat64();
  const units = variable.attribute("Units").toLowerCase();
  const impliedType = /deg|rad/.test(units) ? "spherical" : units ? "cartesian" : defaultType;
  const type = (variable.attribute("Type") || impliedType || "cartesian").toLowerCase();
  if (type !== "spherical" && type !== "cartesian") {
    throw new EarfieldError(
      `${file.name} gives ${name} as "${type}", and only cartesian and spherical points can be read. Export it as SimpleFreeFieldHRIR.`,
    );
  }
  const isOptional = (coordinate: number): boolean =>
    hasDefault(role) || (role === "bearing" && type === "spherical" && coordinate === 2);
  const unwritten = fillGaps(values, 3, layers, isOptional);
  if (role === "direction" && unwritten.some((coordinate) => type === "cartesian" || coordinate < 2))
    return undefined;
  for (let at = 0; at < values.length; at++) {
    if (unwritten.includes(Math.floor(at / layers) % 3)) values[at] = 0;
    if (Number.isFinite(values[at])) continue;
    throw new EarfieldError(
      `${file.name}: ${name} holds NaN, infinite or unwritten values, so some directions are unknown. Export the file again.`,
    );
  }
  const metresPerUnit = /millimet|\bmm\b/.test(units) ? 0.001 : /centimet|\bcm\b/.test(units) ? 0.01 : 1;
  const degreesPerUnit = /\brad(ians?)?\b/.test(units) ? 180 / Math.PI : 1;

  const point = (index: number, radius?: number): Vector3 => {
    const start = values.length === 3 ? 0 : 3 * index - 2 * (index % layers);
    const [a, b, c] = [values[start], values[start + layers], values[start + 2 * layers]];
    return type === "cartesian"
      ? scale([a, b, c], metresPerUnit)
      : fromSpherical(a * degreesPerUnit, b * degreesPerUnit, radius ?? c * metresPerUnit);
  };
  return { at: (measurement) => point(measurement), directionAt: (measurement) => point(measurement, 1) };
}
