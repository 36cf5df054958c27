import { dot, unit, type Vector3 } from "../../geometry/vector.ts";
import { energyOf, indices } from "../../math/samples.ts";
import { mean, median, powerToDb } from "../../math/scalar.ts";
import type { HrirSet } from "../heads/hrir-set.ts";
import { positionOf, responseOf } from "../heads/hrir-shells.ts";
import { correlatedLead, type EarOutlines, type Lead, outlineOf, usualLeadSeconds } from "./ear-cues.ts";

/** One measurement of a head. */
export interface Direction {
  measurement: number;
  position: Vector3;
  /** Of both ears together. */
  energy: number;
  usualSeconds: number;
  /** Left over right. */
  levelDb: number;
  /** Kept by `outlinesOf`, for the few that need them. */
  outlines: EarOutlines | undefined;
}

/** A cue as offset + slope · `usualSeconds`. The offset takes up unequal microphones, and a head off centre. */
export interface Trend {
  slope: number;
  offset: number;
}

/** [measurement][left, right]: the sum of squares of each response. */
export function responseEnergies({ responses, tapCount, delaysSamples }: HrirSet): Float64Array {
  const energies = new Float64Array(delaysSamples.length);
  for (let index = 0; index < energies.length; index++)
    energies[index] = energyOf(responses.subarray(index * tapCount, (index + 1) * tapCount));
  return energies;
}

/** Every measurement in which both ears hear something. It reads no response, as a head may have thousands. */
export function directionsOf(set: HrirSet, energies: Float64Array): Direction[] {
  const directions: Direction[] = [];
  for (let measurement = 0; 2 * measurement < energies.length; measurement++) {
    const left = energies[2 * measurement];
    const right = energies[2 * measurement + 1];
    if (!(left > 0 && right > 0)) continue;
    const position = positionOf(set, measurement);
    const usualSeconds = usualLeadSeconds(position);
    const levelDb = powerToDb(left / right);
    directions.push({
      measurement,
      position,
      energy: left + right,
      usualSeconds,
      levelDb,
      outlines: undefined,
    });
  }
  return directions;
}

export function outlinesOf(set: HrirSet, direction: Direction): EarOutlines {
  const { measurement } = direction;
  direction.outlines ??= [
    outlineOf(responseOf(set, measurement, 0), set.delaysSamples[2 * measurement]),
    outlineOf(responseOf(set, measurement, 1), set.delaysSamples[2 * measurement + 1]),
  ];
  return direction.outlines;
}

/** Dearer than an outline, so it is taken for a sample of the directions, and for suspects. */
export function leadOf(set: HrirSet, direction: Direction): Lead {
  const { measurement } = direction;
  const [left, right] = outlinesOf(set, direction);
  return correlatedLead(
    [responseOf(set, measurement, 0), responseOf(set, measurement, 1)],
    [set.delaysSamples[2 * measurement], set.delaysSamples[2 * measurement + 1]],
    (left.peak > right.peak ? left : right).onsetSamples / set.sampleRate,
    set.sampleRate,
  );
}

/** At most `count`, evenly from the rightmost to the leftmost. */
export function sampleOf(directions: Direction[], count: number): Direction[] {
  if (directions.length <= count) return directions;
  const sorted = directions.toSorted((a, b) => a.usualSeconds - b.usualSeconds);
  return indices(count).map((at) => sorted[Math.round((at * (sorted.length - 1)) / (count - 1))]);
}

export const shareOf = <Item>(items: Item[], test: (item: Item, at: number) => boolean): number =>
  items.filter(test).length / items.length;

/** The median slope over pairs at least `leastSeconds` apart (Theil 1950, Sen 1968), which a few strays do not move. */
export function trendOf(directions: Direction[], cues: number[], leastSeconds: number): Trend {
  const slopes: number[] = [];
  for (let first = 0; first < cues.length; first++) {
    for (let second = 0; second < first; second++) {
      const apart = directions[first].usualSeconds - directions[second].usualSeconds;
      if (Math.abs(apart) >= leastSeconds) slopes.push((cues[first] - cues[second]) / apart);
    }
  }
  const slope = median(slopes);
  return { slope, offset: median(cues.map((cue, at) => cue - slope * directions[at].usualSeconds)) };
}

export const offTrend = ({ slope, offset }: Trend, { usualSeconds }: Direction, cue: number): number =>
  cue - offset - slope * usualSeconds;

/** Pearson's coefficient between the level and the side: near 1 for a head, and near 0 for responses in no order. */
export function levelCorrelation(directions: Direction[]): number {
  const meanDb = mean(directions.map(({ levelDb }) => levelDb));
  const meanSeconds = mean(directions.map(({ usualSeconds }) => usualSeconds));
  let [both, levels, sides] = [0, 0, 0];
  for (const { levelDb, usualSeconds } of directions) {
    both += (levelDb - meanDb) * (usualSeconds - meanSeconds);
    levels += (levelDb - meanDb) ** 2;
    sides += (usualSeconds - meanSeconds) ** 2;
  }
  return both / Math.sqrt(levels * sides) || 0;
}

/** The `count` other directions that lie nearest. */
export function neighboursOf(own: Direction, directions: Direction[], count: number): Direction[] {
  const heading = unit(own.position);
  return directions
    .filter((other) => other !== own)
    .map((other) => ({ other, cosine: dot(heading, unit(other.position)) }))
    .sort((a, b) => b.cosine - a.cosine)
    .slice(0, count)
    .map(({ other }) => other);
}
