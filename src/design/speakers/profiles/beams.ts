import type { Plant } from "../../../acoustics/plant.ts";
import { norm, scale } from "../../../geometry/vector.ts";
import { type FrequencyGrid, writeDelay } from "../../../math/frequency-grid.ts";
import { multiplyByGains } from "../../../math/spectrum.ts";
import { TransferMatrix } from "../../../math/transfer-matrix.ts";
import { peakDrives } from "../../bounded-solver.ts";
import type { PlainPlayback } from "../plain-playback.ts";
import { meanDirection } from "../plain-routing.ts";
import { unitScale } from "./exact-profile.ts";
import type { Profile, Reference } from "./profile.ts";

/** Where a path is this far below its ear's strongest, its phase means nothing, and it is faded out. */
const NOTCH_POWER = 1e-3;

/**
 * Fills `beams` (drivers × ears) with a matched filter to each ear, qₙ = Gₙ* / |Gₙ| (Ito and Haneda, eq. 3). Each
 * is divided by the number of drivers and delayed by the flight, so that a beam arrives like one speaker.
 */
export function writeBeams(
  plant: TransferMatrix,
  grid: FrequencyGrid,
  flightSeconds: number,
  beams: TransferMatrix,
): void {
  const { rows: ears, columns: drivers, bins } = plant;
  const flight = new Float64Array(2 * bins);
  writeDelay(flight, grid, flightSeconds, 1 / drivers);
  const floors = new Float64Array(bins);
  for (let ear = 0; ear < ears; ear++) {
    floors.fill(1e-30);
    for (let driver = 0; driver < drivers; driver++) {
      const path = plant.path(ear, driver);
      for (let bin = 0, at = 0; bin < bins; bin++, at += 2) {
        floors[bin] += (NOTCH_POWER / drivers) * (path[at] * path[at] + path[at + 1] * path[at + 1]);
      }
    }
    for (let driver = 0; driver < drivers; driver++) {
      const path = plant.path(ear, driver);
      const beam = beams.path(driver, ear);
      for (let bin = 0, at = 0; bin < bins; bin++, at += 2) {
        const inverse = 1 / Math.sqrt(path[at] * path[at] + path[at + 1] * path[at + 1] + floors[bin]);
        beam[at] = (path[at] * flight[at] + path[at + 1] * flight[at + 1]) * inverse;
        beam[at + 1] = (path[at] * flight[at + 1] - path[at + 1] * flight[at]) * inverse;
      }
    }
  }
}

/** The beams as speakers, one for each ear, all standing at the array's centre. */
function asSpeakers(
  plant: Plant,
  plain: PlainPlayback,
  reference: Reference,
  beams: TransferMatrix,
  stepHz: number,
): [Plant, PlainPlayback, Reference] {
  const transfer = plant.transfer.times(beams);
  const ears = Array.from({ length: transfer.rows }, (_, ear) => ear);
  const sources = plant.sources.map((drivers) => {
    const centre = meanDirection(
      drivers.map(() => 1),
      drivers,
    );
    return ears.map(() => scale(centre, reference.rangeMetres / (norm(centre) || 1)));
  });
  return [
    { transfer, sources, arrivalSeconds: new Float64Array(ears.length ** 2).fill(reference.flightSeconds) },
    { ...plain, shares: ears.map((ear) => ears.map((beam) => (beam === ear ? 1 : 0))), isArray: false },
    { ...reference, plantScale: unitScale(transfer, stepHz) },
  ];
}

/** A beam to each ear, then `profile`'s cancellation on the small plant G·Q between beams and ears (eq. 4). */
export function withBeams(profile: Profile): Profile {
  const prepare: Profile["prepare"] = (seat, seatPlain, seatReference, settings) => {
    const { grid } = settings;
    const { rows: ears, columns: drivers, bins } = seat.transfer;
    const beams = new TransferMatrix(drivers, ears, bins);
    const mix = new TransferMatrix(ears, ears, bins);
    const aim = (
      plant: Plant,
      plain: PlainPlayback,
      reference: Reference,
    ): [Plant, PlainPlayback, Reference] => {
      writeBeams(plant.transfer, grid, reference.flightSeconds, beams);
      return asSpeakers(plant, plain, reference, beams, grid.stepHz);
    };
    // A beam spreads its drive over all the drivers.
    const beamDrive = settings.maxDrive * drivers;
    const cancel = profile.prepare(...aim(seat, seatPlain, seatReference), {
      ...settings,
      maxDrive: beamDrive,
    });
    return (plant, plain, reference, maxDrive, filters) => {
      cancel(...aim(plant, plain, reference), beamDrive, mix);
      filters.data.set(beams.times(mix).data);
      const gains = peakDrives(filters).map((drive) => Math.min(1, maxDrive / drive));
      for (let path = 0; path < drivers * ears; path++)
        multiplyByGains(filters.path(Math.floor(path / ears), path % ears), gains);
    };
  };
  return { ...profile, prepare };
}
