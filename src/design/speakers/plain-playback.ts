import type { Plant } from "../../acoustics/plant.ts";
import { norm, subtract, unit, type Vector3 } from "../../geometry/vector.ts";
import { type FrequencyGrid, writeDelay } from "../../math/frequency-grid.ts";
import { clamp, mean, smoothStep } from "../../math/scalar.ts";
import type { TransferMatrix } from "../../math/transfer-matrix.ts";
import { allotSpeakers, meanDirection, plainShares, surrounds } from "./plain-routing.ts";

/** Cancellation fades out between these turns away from a pair of speakers, as cosines: 55° and 80°. */
const TURN_COSINES = { full: 0.57, none: 0.17 };

const ARRAY_DRIVERS = 6;

/** The mean time of flight and distance on the paths of plain playback. */
export interface Timing {
  /** Filters are timed from this flight, so their bulk delay never moves. */
  flightSeconds: number;
  rangeMetres: number;
}

/** Playback without cancellation, at one pose. */
export interface PlainPlayback extends Timing {
  /** [ear][driver] */
  shares: number[][];
  /** Many drivers on one side of one listener, which do best by playing together. */
  isArray: boolean;
  /** For each listener, how much cancellation to apply: 1 facing the speakers, 0 turned away from them. */
  engagement: number[];
}

/** The cosine between the line through the ears and the line between their speakers. */
function alignment([left, right]: readonly number[][], sources: readonly Vector3[]): number {
  return unit(subtract(meanDirection(left, sources), meanDirection(right, sources)))[1];
}

/** Speakers all round a listener take over from each other. Those on one side keep their ears, as at the seat. */
export function createPlainPlanner(seatSources: readonly Vector3[][]): (plant: Plant) => PlainPlayback {
  const seats = allotSpeakers(seatSources).map((own, listener) => {
    const sources = seatSources[listener];
    const surrounded = surrounds(own.map((driver) => sources[driver]));
    const shares = plainShares(sources, own, surrounded);
    return { own, surrounded, shares, alignment: alignment(shares, sources) };
  });
  return ({ sources, arrivalSeconds }) => {
    const shares = seats.flatMap((seat, listener) =>
      seat.surrounded ? plainShares(sources[listener], seat.own, true) : seat.shares,
    );
    const meanOnPaths = (measure: (ear: number, driver: number) => number): number =>
      mean(
        shares.map((ofEar, ear) =>
          ofEar.reduce((sum, share, driver) => sum + share * measure(ear, driver), 0),
        ),
      );
    return {
      shares,
      isArray: seats.length === 1 && !seats[0].surrounded && sources[0].length >= ARRAY_DRIVERS,
      flightSeconds: meanOnPaths((ear, driver) => arrivalSeconds[ear * sources[0].length + driver]),
      rangeMetres: meanOnPaths((ear, driver) => norm(sources[ear >> 1][driver])),
      engagement: seats.map((seat, listener) => {
        if (seat.surrounded || seat.alignment < 0.01) return 1;
        const turn = alignment(seat.shares, sources[listener]) / seat.alignment;
        return smoothStep(turn, TURN_COSINES.none, TURN_COSINES.full);
      }),
    };
  };
}

/** An array starts from a delay-and-sum beam at each ear, which beats the head's shadow where nothing is cancelled. */
export function startingPoint(plain: PlainPlayback): PlainPlayback {
  return plain.isArray
    ? { ...plain, shares: plain.shares.map((ofEar) => ofEar.map(() => 1 / ofEar.length)) }
    : plain;
}

/** Fills `filters` (drivers × ears) with delays and gains that bring each ear's signal in on time and level. */
export function writePlainFilters(
  plant: Plant,
  { shares }: PlainPlayback,
  reference: Timing,
  grid: FrequencyGrid,
  filters: TransferMatrix,
): void {
  shares.forEach((ofEar, ear) => {
    ofEar.forEach((share, driver) => {
      const path = filters.path(driver, ear);
      if (share === 0) {
        path.fill(0);
        return;
      }
      const delaySeconds = reference.flightSeconds - plant.arrivalSeconds[ear * ofEar.length + driver];
      const gain = clamp(norm(plant.sources[ear >> 1][driver]) / reference.rangeMetres, 0.25, 2);
      writeDelay(path, grid, delaySeconds, share * gain);
    });
  });
}
