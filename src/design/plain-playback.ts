import type { Plant } from "../acoustics/plant.ts";
import { norm, subtract, unit, type Vector3 } from "../geometry/vector.ts";
import { type FrequencyGrid, writeDelay } from "../math/frequency-grid.ts";
import { clamp, mean, smoothStep } from "../math/scalar.ts";
import type { TransferMatrix } from "../math/transfer-matrix.ts";
import { meanDirection, plainShares, surrounds } from "./plain-routing.ts";

/** Cancellation fades out between these turns away from a pair of speakers, as cosines: 55° and 80°. */
const TURN_COSINES = { full: 0.57, none: 0.17 };

/** Playback without cancellation, at one pose. */
export interface PlainPlayback {
  /** [ear][driver] */
  shares: number[][];
  /** The mean time of flight on these paths. Filters are timed from it, so their bulk delay never moves. */
  flightSeconds: number;
  /** For each listener, how much cancellation to apply: 1 facing the speakers, 0 turned away from them. */
  engagement: number[];
}

/** The cosine between the line through the ears and the line between their speakers. */
function alignment([left, right]: readonly number[][], sources: readonly Vector3[]): number {
  return unit(subtract(meanDirection(left, sources), meanDirection(right, sources)))[1];
}

/** Speakers all round a listener take over from each other. Those on one side keep their ears, as at the seat. */
export function createPlainPlanner(seatSources: readonly Vector3[][]): (plant: Plant) => PlainPlayback {
  const seats = seatSources.map((sources) => {
    const surrounded = surrounds(sources);
    const shares = plainShares(sources, surrounded);
    return { surrounded, shares, alignment: alignment(shares, sources) };
  });
  return ({ sources, arrivalSeconds }) => {
    const shares = seats.flatMap((seat, listener) =>
      seat.surrounded ? plainShares(sources[listener], true) : seat.shares,
    );
    const flights = shares.map((ofEar, ear) =>
      ofEar.reduce((sum, share, driver) => sum + share * arrivalSeconds[ear * ofEar.length + driver], 0),
    );
    const engagement = seats.map((seat, listener) => {
      if (seat.surrounded || seat.alignment < 0.01) return 1;
      const turn = alignment(seat.shares, sources[listener]) / seat.alignment;
      return smoothStep(turn, TURN_COSINES.none, TURN_COSINES.full);
    });
    return { shares, flightSeconds: mean(flights), engagement };
  };
}

/** Fills `filters` (drivers × ears) with delays and gains that bring each ear's signal in on time and level. */
export function writePlainFilters(
  plant: Plant,
  plain: PlainPlayback,
  grid: FrequencyGrid,
  filters: TransferMatrix,
): void {
  const rangeOf = (ear: number, driver: number): number => norm(plant.sources[ear >> 1][driver]);
  const meanRange = mean(
    plain.shares.map((ofEar, ear) =>
      ofEar.reduce((sum, share, driver) => sum + share * rangeOf(ear, driver), 0),
    ),
  );
  plain.shares.forEach((ofEar, ear) => {
    ofEar.forEach((share, driver) => {
      const path = filters.path(driver, ear);
      if (share === 0) {
        path.fill(0);
        return;
      }
      const delaySeconds = plain.flightSeconds - plant.arrivalSeconds[ear * ofEar.length + driver];
      writeDelay(path, grid, delaySeconds, share * clamp(rangeOf(ear, driver) / meanRange, 0.25, 2));
    });
  });
}
