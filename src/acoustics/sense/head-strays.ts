// Single measurements that are out of place, or that failed, in a head that is otherwise sound.

import { angleBetweenDeg, dot, toSpherical, type Vector3 } from "../../geometry/vector.ts";
import { median } from "../../math/scalar.ts";
import type { HrirSet } from "../heads/hrir-set.ts";
import { onsetLeadSeconds } from "./ear-cues.ts";
import { type Direction, leadOf, neighboursOf, offTrend, outlinesOf, type Trend } from "./head-cues.ts";

/** How a rig names and uses a head. */
export interface HeadSource {
  /** Negates every azimuth. */
  mirror?: boolean;
  /** The path as a rig would give it, so that a warning can quote a cure that is ready to paste. */
  path?: string;
  /** In the head's frame. If given, a failed measurement matters only near one of them. */
  speakers?: Vector3[];
}

/** The delay and the level of a source about 25° from where it should be. */
export const STRAY = { seconds: 220e-6, levelDb: 6 };
const MOST_SUSPECTS = 8;
const NEIGHBOURS = 5;
/** A tracked head may turn this far. */
const NEAR_DEG = 45;
/** A measurement this far below the usual one caught no sound: 22 dB. Good heads fall to 16 dB, under the torso. */
const EMPTY_SHARE = 0.006;
/** A head nods much less than it turns. */
const NOD_DEG = 10;
const USUAL_OF = 101;
/** So few spoil only the directions near them. */
const MOST_EMPTY_SHARE = 0.25;

function placeOf({ measurement, position }: Direction): string {
  const { azimuthDeg, elevationDeg } = toSpherical(position);
  return `measurement ${measurement + 1} (azimuth ${Math.round(azimuthDeg)}°, elevation ${Math.round(elevationDeg)}°)`;
}

export const swappedWarning = (name: string, example: Direction): string =>
  `In ${name}, some sources reach the far ear first, such as ${placeOf(example)}. Their ears were probably swapped, or they are out of order. Export every measurement as left ear, then right ear, in the order of SourcePosition.`;

/** Headphones have no speakers, and may play from anywhere. */
function isUsed({ position }: Direction, { speakers = [] }: HeadSource, nodDeg = NEAR_DEG): boolean {
  const isNear = (speaker: Vector3): boolean =>
    angleBetweenDeg(speaker, position) < NEAR_DEG &&
    Math.abs(toSpherical(speaker).elevationDeg - toSpherical(position).elevationDeg) < nodDeg;
  return speakers.length === 0 || speakers.some(isNear);
}

/** Whether a measurement caught no sound, beside the others. Distance is allowed for, if it explains the level. */
function emptinessTest(directions: Direction[]): (direction: Direction) => boolean {
  const atMetre = ({ energy, position }: Direction): number => energy * dot(position, position);
  const sample = directions.filter((_, at) => at % Math.ceil(directions.length / USUAL_OF) === 0);
  const least = EMPTY_SHARE * median(sample.map(({ energy }) => energy));
  const leastAtMetre = EMPTY_SHARE * median(sample.map(atMetre));
  return (direction) => direction.energy < least && atMetre(direction) < leastAtMetre;
}

/** Sets aside the measurements that caught only noise. A few are warned of only to a rig that plays from there. */
export function findFailed(
  name: string,
  directions: Direction[],
  source: HeadSource,
): { sound: Direction[]; failed?: string; warning?: string } {
  const isEmpty = emptinessTest(directions);
  const empty = directions.filter(isEmpty);
  if (empty.length === 0) return { sound: directions };
  const isMany = empty.length > MOST_EMPTY_SHARE * directions.length;
  const used = empty.find((each) => isMany || (source.speakers && isUsed(each, source, NOD_DEG)));
  const failed = `${placeOf(used ?? empty[0])}${empty.length > 1 ? ` and ${empty.length - 1} more` : ""} caught only noise`;
  return {
    sound: directions.filter((each) => !isEmpty(each)),
    failed,
    warning:
      used &&
      `In ${name}, ${failed}, so sound from there will be wrong. Remove the failed measurements, or use another head.`,
  };
}

/** Names a measurement that breaks from the trend in delay, and from its neighbours in level. Either alone may be noise. */
export function strayWarning(
  set: HrirSet,
  directions: Direction[],
  delay: Trend,
  level: Trend,
  source: HeadSource,
): string | undefined {
  const offDb = (direction: Direction): number => offTrend(level, direction, direction.levelDb);
  const isOff = (direction: Direction, seconds: number): boolean =>
    Math.abs(offTrend(delay, direction, seconds)) > STRAY.seconds;
  const strays = directions
    .filter(
      (direction) =>
        Math.abs(offDb(direction)) > STRAY.levelDb &&
        isOff(direction, onsetLeadSeconds(outlinesOf(set, direction), set.sampleRate)),
    )
    // At the side, the far ear is faint and its delay uncertain, so what leans the wrong way is tried first.
    .sort((a, b) => a.levelDb * a.usualSeconds - b.levelDb * b.usualSeconds)
    .slice(0, MOST_SUSPECTS)
    .filter(
      (suspect) =>
        isOff(suspect, leadOf(set, suspect).seconds) &&
        Math.abs(offDb(suspect) - median(neighboursOf(suspect, directions, NEIGHBOURS).map(offDb))) >
          Math.max(STRAY.levelDb, Math.abs(level.slope * suspect.usualSeconds) / 2),
    );
  const swapped = strays.find(
    (stray) =>
      !isOff(stray, -leadOf(set, stray).seconds) &&
      Math.abs(offTrend(level, stray, -stray.levelDb)) < Math.abs(offDb(stray)) / 2,
  );
  if (swapped) return swappedWarning(set.name, swapped);
  const stray = strays.find((each) => isUsed(each, source));
  return (
    stray &&
    `In ${set.name}, ${placeOf(stray)} is unlike its neighbours in the delay and level between the ears. It is probably out of order, or a failed measurement. Correct or remove it, and check the others.`
  );
}
