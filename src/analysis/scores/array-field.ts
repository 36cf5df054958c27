import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { createHead } from "../../acoustics/plant.ts";
import { createRadiatedField } from "../../acoustics/radiated-field.ts";
import { type SpeakerBodies, speakerBodies } from "../../acoustics/spheres/bodies.ts";
import { toRoomFrame } from "../../geometry/pose.ts";
import { add, fromSpherical, subtract, toSpherical, type Vector3 } from "../../geometry/vector.ts";
import { listGrid } from "../../math/frequency-grid.ts";
import { indices } from "../../math/samples.ts";
import { clamp, mean, powerToDb } from "../../math/scalar.ts";
import { powerOf } from "../../math/spectrum.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { activeDrivers } from "../../rig/bands.ts";
import { METHODS } from "../../rig/methods.ts";
import { type Rig, seatsOf } from "../../rig/rig.ts";
import type { ArrayFigures, Beams, Disc } from "../figures.ts";

const ARRAY_DRIVERS = 6;
const BEAM_HZ = [1000, 4000, 10_000];
const FIELD_HZ = [1000, 4000];
/** The drivers that play here are the array, so that a woofer beside it does not shift its centre. */
const ARRAY_HZ = 4000;
const DIRECTIONS_DEG = indices(361).map((step) => step / 2 - 90);
const MARGIN_METRES = 0.15;
/** Along a side of the map. A rig with many drivers gets a coarser one, in about the same time. */
const MAP_LINES = { least: 50, most: 110, budget: 430 };

/** [input][frequency]: the level at a point, in dB. Null inside a speaker. */
type Meter = (point: Vector3) => number[][] | null;

const isArray = ({ speakers, design }: Rig): boolean =>
  METHODS[design.method].formsBeams ||
  speakers.length >= ARRAY_DRIVERS ||
  speakers.some(({ baffle }) => baffle);

const middleOf = (points: readonly Vector3[]): Vector3 => {
  const [x, y, z] = [0, 1, 2].map((axis) => mean(points.map((point) => point[axis])));
  return [x, y, z];
};

const planMetres = (a: Vector3, b: Vector3): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

function createMeter(rig: Rig, filters: TransferMatrix, stepHz: number, frequenciesHz: number[]): Meter {
  const bins = frequenciesHz.map((hz) => Math.round(hz / stepHz));
  const drives = new TransferMatrix(filters.rows, filters.columns, bins.length);
  for (const [at, bin] of bins.entries()) drives.copyBin(at, filters, bin);
  const grid = listGrid(bins.map((bin) => bin * stepHz));
  const fieldAt = createRadiatedField(speakerBodies(rig), { grid, speedOfSound: rig.speedOfSound });
  return (point) => {
    const pressures = fieldAt(point)?.times(drives);
    if (!pressures) return null;
    return indices(drives.columns).map((input) =>
      Array.from(powerOf(pressures.path(0, input)), (power) => Number(powerToDb(power).toFixed(2))),
    );
  };
}

/** Null unless the listeners are outside the array: from among its drivers, directions mean nothing. */
function measureBeams(
  drivers: Vector3[],
  ears: Vector3[],
  meter: Meter,
  frequenciesHz: number[],
  inputs: number,
): Beams | null {
  const audience = middleOf(ears);
  const [x, y] = middleOf(drivers);
  const centre: Vector3 = [x, y, audience[2]];
  const radiusMetres = planMetres(centre, audience);
  if (drivers.some((driver) => 1.1 * planMetres(driver, centre) >= radiusMetres)) return null;
  const azimuthOf = (point: Vector3): number => toSpherical(subtract(point, centre)).azimuthDeg;
  const axisDeg = azimuthOf(audience);
  const levels = DIRECTIONS_DEG.map((turn) =>
    meter(add(centre, fromSpherical(axisDeg + turn, 0, radiusMetres))),
  );
  return {
    centre,
    radiusMetres,
    directionsDeg: DIRECTIONS_DEG,
    earsDeg: ears.map((ear) => ((azimuthOf(ear) - axisDeg + 540) % 360) - 180),
    patterns: frequenciesHz.map((frequencyHz, at) => ({
      frequencyHz,
      levelsDb: indices(inputs).map((input) => levels.map((level) => level?.[input][at] ?? null)),
    })),
  };
}

/** A square at the first head's height, which holds every driver and head. */
function measureFields(
  { spheres, drivers }: SpeakerBodies,
  heads: Disc[],
  meter: Meter,
  frequenciesHz: number[],
): ArrayFigures["fields"] {
  const bodies = [...spheres, ...heads, ...drivers.map(({ position }) => ({ centre: position, radius: 0 }))];
  const ends = [0, 1].map((axis) => [
    Math.min(...bodies.map(({ centre, radius }) => centre[axis] - radius)),
    Math.max(...bodies.map(({ centre, radius }) => centre[axis] + radius)),
  ]);
  const side = Math.max(...ends.map(([low, high]) => high - low)) + 2 * MARGIN_METRES;
  const count = clamp(
    Math.round(MAP_LINES.budget / Math.sqrt(drivers.length)),
    MAP_LINES.least,
    MAP_LINES.most,
  );
  const [xs, ys] = ends.map((end) =>
    indices(count).map((line) => mean(end) + side * (line / (count - 1) - 0.5)),
  );
  const cells = ys.map((y) => xs.map((x) => meter([x, y, heads[0].centre[2]])));
  return frequenciesHz.map((frequencyHz, at) => ({
    frequencyHz,
    map: { xs, ys, values: cells.map((row) => row.map((cell) => cell?.[0][at] ?? null)) },
  }));
}

/** What `playback` radiates with `filters` (drivers × inputs, with bins `stepHz` apart), if `design` is an array. */
export function measureArray(
  design: Rig,
  playback: LoadedRig,
  filters: TransferMatrix,
  stepHz: number,
): ArrayFigures | undefined {
  if (!isArray(design)) return undefined;
  const { rig } = playback;
  const bodies = speakerBodies(rig);
  const seats = seatsOf(rig);
  const medium = { grid: listGrid([ARRAY_HZ]), speedOfSound: rig.speedOfSound };
  const models = seats.map((_, listener) => createHead(playback, listener, medium));
  const heads = seats.map(({ position }, at) => ({ centre: position, radius: models[at].radiusMetres }));
  const ears = seats.flatMap((seat, at) => models[at].ears.map((ear) => toRoomFrame(seat, ear)));
  const drivers = bodies.drivers.map(({ position }) => position);
  const playing = activeDrivers(design, ARRAY_HZ).map((driver) => drivers[driver]);
  const [beamHz, fieldHz] = [BEAM_HZ, FIELD_HZ].map((list) =>
    list.filter((hz) => hz < design.sampleRate / 2),
  );
  const [beamMeter, fieldMeter] = [beamHz, fieldHz].map((list) => createMeter(rig, filters, stepHz, list));
  return {
    method: design.design.method,
    drivers,
    spheres: bodies.spheres,
    heads,
    ears,
    beams: measureBeams(playing.length > 0 ? playing : drivers, ears, beamMeter, beamHz, filters.columns),
    fields: measureFields(bodies, heads, fieldMeter, fieldHz),
  };
}
