import { EarfieldError } from "../../../errors.ts";
import { aboveFloor, boundsOf, insideOut, type Mesh, moved, trianglesOf } from "../../../geometry/mesh.ts";
import { type MendedMesh, mended, solidOf } from "../../../geometry/mesh-mend.ts";
import {
  add,
  angleBetweenDeg,
  cross,
  distance,
  dot,
  norm,
  ORIGIN,
  scale,
  subtract,
  type Vector3,
} from "../../../geometry/vector.ts";
import { onBlankHead, withoutBack } from "./ear-alone.ts";
import { findHeadFrame, type HeadFrame } from "./head-frame.ts";
import { findPinnae, type Pinna } from "./pinna.ts";
import { greatestBy, samplesOf } from "./samples.ts";

export type EarSide = "left" | "right";
export type ScanUnit = "millimetres" | "centimetres" | "inches" | "metres";

/** What a scan was found to be. Places and directions are in the file's own frame and units. */
export interface ScanFindings {
  kind: "head" | "ear";
  unit: ScanUnit;
  side: EarSide;
  /** False if the shape has no pinna, and was taken in the frame that it came in. */
  recognised: boolean;
  front: Vector3;
  up: Vector3;
  /** Where the pressure is read. */
  canal: Vector3;
  holesFilled: number;
  piecesDropped: number;
}

/** What `seatEar` takes, in metres: an ear in its own frame, or a head whose left ear is the chosen one. */
export interface PreparedScan {
  mesh: Mesh;
  canal?: Vector3;
  found: Omit<ScanFindings, "canal">;
  /** Takes a place on `mesh` back to the file's frame and units. */
  inFile(point: Vector3): Vector3;
}

/** Smallest first: a pinna read in too small a unit is plainly too small, but a fold of one can pass for a pinna. */
const UNIT_METRES: Record<ScanUnit, number> = {
  millimetres: 0.001,
  centimetres: 0.01,
  inches: 0.0254,
  metres: 1,
};
const SCAN_METRES = { least: 0.04, most: 1.2 };
/** More skin than a whole person has. */
const MOST_SKIN_SQUARE_METRES = 2.5;
/** A head's skin covers the square of its height twice. Much more is a tangle, and slow to search. */
const MOST_SKIN_PER_SQUARE = 8;
const LARGEST_EAR_METRES = 0.11;
/** Heads differ by this much in how they are held, so a file's axes that are this close are believed. */
const BELIEVED_DEG = { sideways: 5, nodding: 15, ear: 35 };
const BELIEVED_ORIGIN_METRES = 0.015;
const NECK_METRES = 0.11;
const LARGEST_HEAD_METRES = 0.33;
const PINNA_REACH_METRES = 0.035;
const LARGEST_PINNA_HOLE_METRES = 0.02;

const AXES: Vector3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [-1, 0, 0],
  [0, -1, 0],
  [0, 0, -1],
];
const [X, Y, Z] = AXES;

/** How the file is read. `axes` become x, y and z, and `origin` is in metres. */
interface Reading extends Pick<ScanFindings, "kind" | "unit" | "side" | "front" | "up"> {
  origin: Vector3;
  axes: Vector3[];
  pinna?: Pinna;
  /** The open ear, if it is to be cut as from a head. */
  patch?: MendedMesh;
}

function readHead(frame: HeadFrame, pinnae: Pinna[], unit: ScanUnit, side: EarSide): Reading {
  const [nearFront, nearLeft] = [frame.front, frame.left].map((way) =>
    greatestBy(AXES, (axis) => dot(axis, way)),
  );
  const isSquare = angleBetweenDeg(nearLeft, frame.left) < BELIEVED_DEG.sideways;
  const [front, left] =
    isSquare && !frame.hasNose && Math.abs(nearLeft[1]) === 1
      ? [X, Y]
      : isSquare && angleBetweenDeg(nearFront, frame.front) < BELIEVED_DEG.nodding
        ? [nearFront, nearLeft]
        : [frame.front, frame.left];
  const outward = side === "left" ? left : scale(left, -1);
  const pinna = pinnae.find(({ centre }) => dot(subtract(centre, frame.origin), outward) > 0.04);
  if (!pinna)
    throw new EarfieldError(
      `This head has no ${side} pinna, or it is meshed too coarsely to be one. Choose the ${side === "left" ? "right" : "left"} side, or use a fuller scan.`,
    );
  const up = cross(front, left);
  const origin = norm(frame.origin) < BELIEVED_ORIGIN_METRES ? ORIGIN : frame.origin;
  return { kind: "head", unit, side, front, up, origin, axes: [front, outward, up], pinna };
}

function readEar(pinna: Pinna, unit: ScanUnit, patch: MendedMesh, mayStand: boolean): Reading {
  const { front, up, outward, canal } = pinna;
  const side = dot(cross(up, front), outward) > 0 ? "left" : "right";
  const standsOnFloor =
    mayStand &&
    Math.max(angleBetweenDeg(front, X), angleBetweenDeg(up, Y), angleBetweenDeg(outward, Z)) <
      BELIEVED_DEG.ear &&
    canal[2] > -0.002 &&
    norm(canal) < 0.03;
  return standsOnFloor
    ? { kind: "ear", unit, side, front: X, up: Y, origin: ORIGIN, axes: [X, Y, Z], pinna }
    : { kind: "ear", unit, side, front, up, origin: canal, axes: [front, outward, up], pinna, patch };
}

/** Tries each unit until the shape has a pinna of a human size. */
function recognise(scan: MendedMesh, size: number, side: EarSide): Reading | undefined {
  const triangles = trianglesOf(scan.mesh);
  const area = triangles.reduce((sum, triangle) => sum + triangle.area, 0);
  if (area > MOST_SKIN_PER_SQUARE * size ** 2) return undefined;
  for (const [unit, metres] of Object.entries(UNIT_METRES) as [ScanUnit, number][]) {
    if (
      size * metres < SCAN_METRES.least ||
      size * metres > SCAN_METRES.most ||
      area * metres ** 2 > MOST_SKIN_SQUARE_METRES
    )
      continue;
    const samples = samplesOf(triangles, metres);
    const pinnae = findPinnae(samples);
    const head = pinnae.length > 0 && findHeadFrame(samples, pinnae);
    if (head) return readHead(head, pinnae, unit, side);
    if (scan.border && pinnae.length > 0) return readEar(pinnae[0], unit, scan, false);
    if (scan.border || size * metres > LARGEST_HEAD_METRES) continue;
    for (const patch of withoutBack(scan.mesh)) {
      const [pinna] = findPinnae(samplesOf(trianglesOf(patch.mesh), metres));
      if (pinna) return readEar(pinna, unit, patch, size * metres <= LARGEST_EAR_METRES);
    }
  }
  return undefined;
}

/** A closed shape with no human pinna, such as a model of one, is believed: metres or millimetres, on its own axes. */
function readAsItIs(scan: MendedMesh, size: number, side: EarSide): Reading {
  const unit = size > 1 ? "millimetres" : "metres";
  if (scan.border || size * UNIT_METRES[unit] > 0.6)
    throw new EarfieldError(
      `No pinna was found in this mesh, which measures ${Number(size.toPrecision(3))} across. Save it at life size, in metres, centimetres, millimetres or inches, with the back of the pinna and some skin round it, and nothing below the chest.`,
    );
  return size * UNIT_METRES[unit] > LARGEST_EAR_METRES
    ? {
        kind: "head",
        unit,
        side,
        front: X,
        up: Z,
        origin: ORIGIN,
        axes: [X, side === "left" ? Y : [0, -1, 0], Z],
      }
    : { kind: "ear", unit, side, front: X, up: Y, origin: ORIGIN, axes: [X, Y, Z] };
}

function checkHoles({ holes }: MendedMesh, { pinna, unit }: Reading): void {
  const metres = UNIT_METRES[unit];
  const hole = holes.find(
    ({ centre, span }) =>
      pinna &&
      span * metres > LARGEST_PINNA_HOLE_METRES &&
      distance(scale(centre, metres), pinna.centre) < PINNA_REACH_METRES,
  );
  if (hole)
    throw new EarfieldError(
      `The pinna has a hole ${Math.round(1000 * metres * hole.span)} mm wide at (${hole.centre.map((part) => Number(part.toPrecision(4))).join(", ")}), too wide to be guessed at. Fill it in a mesh editor, or scan the ear again.`,
    );
}

function withoutShoulders(head: Mesh): Mesh {
  if (Math.max(...boundsOf(head.vertices).size) < LARGEST_HEAD_METRES) return head;
  const raised = (metres: number) => (vertex: Vector3) => add(vertex, [0, 0, metres]);
  return moved(solidOf(mended(aboveFloor(moved(head, raised(NECK_METRES))))), raised(-NECK_METRES));
}

/** Makes sense of a scanned head or ear in any unit and orientation. `canal` is in the file's frame and units. */
export function prepareScan(
  file: Mesh,
  { side = "left", canal }: { side?: EarSide; canal?: Vector3 } = {},
): PreparedScan {
  const scan = mended(file);
  const solid = solidOf(scan);
  const size = solid.vertices.length > 0 ? Math.max(...boundsOf(solid.vertices).size) : 0;
  const reading = recognise(scan, size, side) ?? readAsItIs(scan, size, side);
  checkHoles(scan, reading);
  const { kind, unit, front, up, origin, axes, pinna, patch } = reading;
  const place = (point: Vector3): Vector3 => {
    const offset = subtract(scale(point, UNIT_METRES[unit]), origin);
    return [dot(offset, axes[0]), dot(offset, axes[1]), dot(offset, axes[2])];
  };
  const isMirrored = dot(cross(axes[0], axes[1]), axes[2]) < 0;
  const placed = (mesh: Mesh): Mesh => moved(isMirrored ? insideOut(mesh) : mesh, place);
  const mesh = patch?.border
    ? onBlankHead(placed(patch.mesh), isMirrored ? patch.border.toReversed() : patch.border)
    : placed(solid);
  return {
    mesh: kind === "head" && pinna ? withoutShoulders(mesh) : mesh,
    canal: canal && place(canal),
    inFile: (point) =>
      scale(
        axes.reduce((sum, axis, at) => add(sum, scale(axis, point[at])), origin),
        1 / UNIT_METRES[unit],
      ),
    found: {
      kind,
      unit,
      side: reading.side,
      recognised: pinna !== undefined,
      front,
      up,
      holesFilled: scan.holes.length,
      piecesDropped: scan.strayPieces,
    },
  };
}
