import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { createPlantModel } from "../../acoustics/plant.ts";
import { speakerBodies } from "../../acoustics/spheres/bodies.ts";
import type { Pose } from "../../geometry/pose.ts";
import { add, distance, fromSpherical, type Vector3 } from "../../geometry/vector.ts";
import { listGrid } from "../../math/frequency-grid.ts";
import { indices } from "../../math/samples.ts";
import { clamp } from "../../math/scalar.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { headRadiusMetres } from "../../rig/head.ts";
import { seatsOf } from "../../rig/rig.ts";
import type { Extent, Figures } from "../figures.ts";
import { listenerSeparationDb } from "./measures.ts";

const BAND = { lowHz: 300, highHz: 4000 };
const BINS = 48;
const THRESHOLD_DB = 10;
const REACH_METRES = 0.3;
const SCAN_STEP_METRES = 0.005;
/** On each side of the seat. A rig with many paths gets a coarser map, in about the same time. */
const MAP_STEPS = { least: 6, most: 18, budget: 80 };

/** Each listener's separation with every head shifted from its seat. Null for a head that touches a speaker. */
type Probe = (shiftOf: (seat: Pose) => Vector3) => (number | null)[];

function createProbe(playback: LoadedRig, filters: TransferMatrix, stepHz: number): Probe {
  const { rig } = playback;
  const bins = indices(BINS).map((at) =>
    Math.round((BAND.lowHz + ((at + 0.5) / BINS) * (BAND.highHz - BAND.lowHz)) / stepHz),
  );
  const sampled = new TransferMatrix(filters.rows, filters.columns, BINS);
  for (const [at, bin] of bins.entries()) sampled.copyBin(at, filters, bin);
  const model = createPlantModel(playback, listGrid(bins.map((bin) => bin * stepHz)));
  const seats = seatsOf(rig);
  const { spheres, drivers } = speakerBodies(rig);
  const obstacles = [...spheres, ...drivers.map(({ position }) => ({ centre: position, radius: 0 }))];
  return (shiftOf) => {
    const poses = seats.map((seat) => ({ ...seat, position: add(seat.position, shiftOf(seat)) }));
    const atEars = model.quickPlantAt(poses).transfer.times(sampled);
    return poses.map(({ position }, listener) => {
      const radius = headRadiusMetres(rig.listeners[listener].head);
      const isClear = obstacles.every((body) => distance(body.centre, position) > radius + body.radius);
      return isClear ? listenerSeparationDb(atEars, listener) : null;
    });
  };
}

/** How far each listener gets, heading `turnDeg` from where they face, before falling below the threshold. */
function scan(probe: Probe, turnDeg: number, seatDb: number[]): Extent[] {
  const ends = seatDb.map((decibels) => (decibels < THRESHOLD_DB ? 0 : undefined) as number | undefined);
  const lastDb = [...seatDb];
  for (let step = 1; step <= REACH_METRES / SCAN_STEP_METRES && ends.includes(undefined); step++) {
    probe((seat) => fromSpherical(seat.yaw + turnDeg, 0, step * SCAN_STEP_METRES)).forEach(
      (now, listener) => {
        if (ends[listener] !== undefined) return;
        const before = lastDb[listener];
        if (now !== null && now >= THRESHOLD_DB) lastDb[listener] = now;
        else ends[listener] = step - 1 + (now === null ? 0 : (before - THRESHOLD_DB) / (before - now));
      },
    );
  }
  return ends.map((steps) => ({
    metres: steps === undefined ? REACH_METRES : steps * SCAN_STEP_METRES,
    isOpen: steps === undefined,
  }));
}

function extents(probe: Probe, turnDeg: number, seatDb: number[]): Extent[] {
  const [out, back] = [turnDeg, turnDeg + 180].map((heading) => scan(probe, heading, seatDb));
  return out.map(({ metres, isOpen }, at) => ({
    metres: metres + back[at].metres,
    isOpen: isOpen || back[at].isOpen,
  }));
}

/** Closer together near the seat, where the separation changes fastest. */
function mapOffsets(paths: number): number[] {
  const steps = clamp(Math.round(MAP_STEPS.budget / Math.sqrt(paths)), MAP_STEPS.least, MAP_STEPS.most);
  return indices(2 * steps + 1).map((line) => {
    const along = line / steps - 1;
    return REACH_METRES * (0.4 * along + 0.6 * along ** 3);
  });
}

/**
 * Moves the heads while `filters` (drivers × inputs, with bins `stepHz` apart) stay those of the seats.
 * A measured room's echoes move along with the direct sound, so its sweet spot looks larger than it is.
 */
export function measureSweetSpot(
  playback: LoadedRig,
  filters: TransferMatrix,
  stepHz: number,
  onProgress: (fraction: number) => void,
): Figures["sweetSpot"] {
  const { listeners, speakers } = playback.rig;
  const probe = createProbe(playback, filters, stepHz);
  const seatDb = probe(() => [0, 0, 0]).map((decibels) => decibels ?? 0);
  const [widths, depths] = [90, 0].map((turnDeg) => extents(probe, turnDeg, seatDb));
  const offsets = mapOffsets(2 * listeners.length * speakers.length);
  const cells = offsets.map((left, row) => {
    onProgress(row / offsets.length);
    return offsets.map((front) => probe(() => [front, left, 0]));
  });
  return {
    ...BAND,
    thresholdDb: THRESHOLD_DB,
    listeners: listeners.map(({ position }, listener) => ({
      seat: position,
      seatDb: seatDb[listener],
      width: widths[listener],
      depth: depths[listener],
      map: {
        xs: offsets.map((front) => position[0] + front),
        ys: offsets.map((left) => position[1] + left),
        values: cells.map((row) => row.map((cell) => cell[listener])),
      },
    })),
  };
}
