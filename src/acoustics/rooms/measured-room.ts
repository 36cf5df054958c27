import { composePoses, type Pose, toHeadFrame, toRoomFrame } from "../../geometry/pose.ts";
import { norm, subtract, type Vector3 } from "../../geometry/vector.ts";
import { applyDelay, type FrequencyGrid, writeDelay } from "../../math/frequency-grid.ts";
import { addScaled } from "../../math/spectrum.ts";
import { createSpectrumSampler } from "../../math/spectrum-sampler.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { DEFAULT_HEAD_RADIUS_METRES } from "../../rig/head.ts";
import { type Rig, seatsOf } from "../../rig/rig.ts";
import { copyOfPlant, type Plant } from "../direct-plant.ts";
import type { Medium } from "../heads/head.ts";
import type { PlantModel, Purpose } from "../plant-model.ts";
import { spanRatio } from "./pair-span.ts";

/** A room's responses as their files hold them: at any level, and after any delay that they share. */
export interface RoomResponses {
  name: string;
  sampleRate: number;
  /** [driver][ear] */
  responses: Float32Array[][];
  /** [driver][ear]: to be added to each response. */
  delaysSamples: number[][];
  /** Where a tracker saw the one listener's head, relative to the rig's seat. */
  seat?: Pose;
  /** How the files were read, where they do not say which response is which. */
  note?: string;
}

/** The responses from a rig's speakers to the ears at its seats, at the level and time of the modelled ones. */
export interface MeasuredRoom {
  name: string;
  sampleRate: number;
  /** [ear][driver]: what the ears receive. Each list's responses have one length. */
  responses: Float32Array[];
  /** The same, windowed by frequency: what filters are designed for. */
  windowed: Float32Array[];
  /** The same with only the first few reflections, where a design is to follow those further than the rest. */
  early?: Float32Array[];
  /** The same with the room windowed out. */
  direct: Float32Array[];
  /** [ear][driver]: the time of each response's first tap. */
  startSeconds: Float64Array;
  /** [driver]: how much later it is heard than its place explains. */
  lagSeconds: Float64Array;
  /** These two are as in `RoomResponses`. */
  seat?: Pose;
  note?: string;
}

/** Where the heads were when the room was measured. */
export const measuredSeats = (rig: Rig, { seat }: { seat?: Pose }): Pose[] =>
  seatsOf(rig).map((own) => (seat ? composePoses(own, seat) : own));

/** Where the model's path is this far below its level in free field, its change with the pose means nothing. */
const NOTCH_POWER = 0.02;

/**
 * measured · (M M₀* + εD) / (|M₀|² + ε), where M₀ is the modelled path at the seat, M the path now, and D the
 * change in its delay. That is measured · M / M₀, but for the model's notches, which are not the listener's.
 */
function writeMoved(
  measured: Float64Array,
  seat: Float64Array,
  floor: number,
  delayChange: Float64Array,
  path: Float64Array,
): void {
  for (let at = 0; at < path.length; at += 2) {
    const scale = 1 / (seat[at] * seat[at] + seat[at + 1] * seat[at + 1] + floor);
    const re = scale * (path[at] * seat[at] + path[at + 1] * seat[at + 1] + floor * delayChange[at]);
    const im = scale * (path[at + 1] * seat[at] - path[at] * seat[at + 1] + floor * delayChange[at + 1]);
    path[at] = measured[at] * re - measured[at + 1] * im;
    path[at + 1] = measured[at] * im + measured[at + 1] * re;
  }
}

/** One of the room's lists of responses, as ears × drivers. */
export function roomSpectra(
  responses: Float32Array[],
  room: MeasuredRoom,
  grid: FrequencyGrid,
): TransferMatrix {
  const { sampleRate, startSeconds, lagSeconds } = room;
  const drivers = lagSeconds.length;
  const spectra = new TransferMatrix(responses.length / drivers, drivers, grid.frequenciesHz.length);
  const sample = createSpectrumSampler(grid, sampleRate, responses[0].length);
  responses.forEach((response, path) => {
    const spectrum = sample(response);
    applyDelay(spectrum, grid, startSeconds[path]);
    spectra.path(Math.floor(path / drivers), path % drivers).set(spectrum);
  });
  return spectra;
}

/**
 * Adds as much of a diffuse field as is still the same `metres` away: sin(kd) / kd (Cook et al. 1955), up to its
 * first zero.
 */
function addCoherent(
  sum: Float64Array,
  field: Float64Array,
  metres: number,
  { grid, speedOfSound }: Medium,
): void {
  const { frequenciesHz } = grid;
  const radiansPerHz = (2 * Math.PI * metres) / speedOfSound;
  for (let bin = 0; bin < frequenciesHz.length; bin++) {
    const radians = radiansPerHz * frequenciesHz[bin];
    if (radians >= Math.PI) continue;
    const coherence = radians > 0 ? Math.sin(radians) / radians : 1;
    sum[2 * bin] += coherence * field[2 * bin];
    sum[2 * bin + 1] += coherence * field[2 * bin + 1];
  }
}

/** How a group of reflections changes as an ear leaves the seat. */
interface Motion {
  /** [axis]: how widely their directions spread along it, beside those of a diffuse field. */
  spread: Vector3;
  /** The share of the direct sound's change in delay that they have too. */
  follows: number;
}

const DIFFUSE: Motion = { spread: [1, 1, 1], follows: 0 };
/** The desk top, the floor and the wall behind a speaker mirror it to the same side of the head. Fitted to simulated desks. */
const EARLY: Motion = { spread: [0.7, 0.25, 1], follows: 0.7 };

/** What the windowed responses hold beyond the `direct` sound. */
function reflectionsOf(
  room: MeasuredRoom,
  direct: TransferMatrix,
  grid: FrequencyGrid,
): (Motion & { spectra: TransferMatrix })[] {
  const late = roomSpectra(room.windowed, room, grid);
  const early = room.early && roomSpectra(room.early, room, grid);
  addScaled(late.data, (early ?? direct).data, -1);
  if (!early) return [{ ...DIFFUSE, spectra: late }];
  addScaled(early.data, direct.data, -1);
  return [
    { ...EARLY, spectra: early },
    { ...DIFFUSE, spectra: late },
  ];
}

/**
 * The measurement at the seats. Around them, it changes as `simulation` says that the direct sound does.
 *
 * A design sees the windowed responses, and only as much of their reflections as can still be relied on where each
 * ear now is. A listener hears the whole responses, with reflections that are taken to move with the direct sound.
 */
export function measuredPlantModel(
  room: MeasuredRoom,
  purpose: Purpose,
  simulation: PlantModel,
  seats: readonly Pose[],
  medium: Medium,
): PlantModel {
  const { grid } = medium;
  const measured = roomSpectra(purpose === "design" ? room.direct : room.responses, room, grid);
  const reflections = purpose === "design" ? reflectionsOf(room, measured, grid) : [];
  const seat = copyOfPlant(simulation.quickPlantAt(seats));
  const floors = seat.sources.map((all) => all.map((source) => NOTCH_POWER / norm(source) ** 2));
  const reflected = new Float64Array(2 * measured.bins);
  const delayChange = new Float64Array(2 * measured.bins);
  const isPair = purpose === "design" && room.early && measured.columns === 2;
  const span = isPair ? spanRatio(measured, seat, room.lagSeconds, grid) : 1;

  /** The pose that changes the rig's paths as `pose` changes the real ones. */
  function inModel(pose: Pose): Pose {
    const [[front, left, up]] = toHeadFrame(seats[0], [pose.position]);
    return { ...pose, position: toRoomFrame(seats[0], [front, span * left, up]) };
  }

  function plantAt(poses: readonly Pose[]): Plant {
    const plant = simulation.quickPlantAt(span === 1 ? poses : poses.map(inModel));
    const { transfer, arrivalSeconds } = plant;
    for (let ear = 0, path = 0; ear < transfer.rows; ear++) {
      const onHead: Vector3 = [0, (ear % 2 ? -1 : 1) * DEFAULT_HEAD_RADIUS_METRES, 0];
      const step = subtract(toRoomFrame(poses[ear >> 1], onHead), toRoomFrame(seats[ear >> 1], onHead));
      for (let driver = 0; driver < transfer.columns; driver++, path++) {
        const laterSeconds = arrivalSeconds[path] - seat.arrivalSeconds[path];
        writeDelay(delayChange, grid, laterSeconds);
        writeMoved(
          measured.path(ear, driver),
          seat.transfer.path(ear, driver),
          floors[ear >> 1][driver],
          delayChange,
          transfer.path(ear, driver),
        );
        arrivalSeconds[path] += room.lagSeconds[driver];
        for (const { spectra, spread, follows } of reflections) {
          let field = spectra.path(ear, driver);
          if (follows) {
            reflected.set(field);
            applyDelay(reflected, grid, follows * laterSeconds);
            field = reflected;
          }
          const metres = norm([spread[0] * step[0], spread[1] * step[1], spread[2] * step[2]]);
          addCoherent(transfer.path(ear, driver), field, metres, medium);
        }
      }
    }
    return plant;
  }

  const headNames = seats.map(() => `the head measured in ${room.name}`);
  return { headNames, warnings: [], plantAt, quickPlantAt: plantAt };
}
