import { median } from "../../math/scalar.ts";
import { POSE_COLUMNS } from "../../tracking/pose-track.ts";
import type { PoseHeader } from "./pose-header.ts";
import { type PoseUnit, TIME_UNITS } from "./pose-units.ts";

const WIDTH = POSE_COLUMNS.length;
/** No script waits this long for its first pose, so a later time is some clock's. */
const DAY_SECONDS = 86_400;
/** The years 2001 to 2096. */
const SINCE_1970_SECONDS = [1e9, 4e9];
/** With this many rows, a file is a tracker's log, and not key frames. */
export const LOG_ROWS = 50;
const LONGEST_STEP_SECONDS = { log: 0.5, keyFrames: 20, since1970: 60 };
/** How long a tracker may take to find the head. */
const LONGEST_SEARCH_SECONDS = 60;
const STEPS_SAMPLED = 1000;

/** The median time from a row to the next, of those that differ. 0 if there is none. */
export function usualStep(rows: Float64Array): number {
  const steps: number[] = [];
  for (let at = WIDTH; at < rows.length && steps.length < STEPS_SAMPLED; at += WIDTH) {
    if (rows[at] > rows[at - WIDTH]) steps.push(rows[at] - rows[at - WIDTH]);
  }
  return median(steps) ?? 0;
}

/** The longest of `units` in which the rows come as often as poses do. */
export function likelyTimeUnit(rows: Float64Array, units = TIME_UNITS): PoseUnit {
  const step = usualStep(rows);
  const [earliest, latest] = SINCE_1970_SECONDS;
  const isDate = ({ count }: PoseUnit): boolean =>
    rows[0] / count >= earliest &&
    rows[0] / count <= latest &&
    step / count <= LONGEST_STEP_SECONDS.since1970;
  const longest = LONGEST_STEP_SECONDS[rows.length >= LOG_ROWS * WIDTH ? "log" : "keyFrames"];
  return units.find(isDate) ?? units.find(({ count }) => step / count <= longest) ?? units[units.length - 1];
}

/**
 * Turns the times of `rows`, which are [row][POSE_COLUMNS], into seconds of the sound. Gives a warning if it had to
 * infer their unit or their start. It infers nothing for times that could be meant as they stand.
 */
export function settleClock(
  rows: Float64Array,
  firstTime: number,
  { clock, units }: PoseHeader,
  fileName: string,
): string[] {
  const [stated] = units;
  const isAnotherClock = clock === "timestamp" || rows[0] / (stated?.count ?? 1) > DAY_SECONDS;
  const unit = stated ?? (isAnotherClock ? likelyTimeUnit(rows) : TIME_UNITS[0]);
  // A row with no pose may have no true time either, such as 0 before a clock is set.
  const first = (rows[0] - firstTime) / unit.count <= LONGEST_SEARCH_SECONDS ? firstTime : rows[0];
  for (let at = 0; at < rows.length; at += WIDTH)
    rows[at] = (rows[at] - (isAnotherClock ? first : 0)) / unit.count;
  if (!isAnotherClock || (stated && clock === "timestamp")) return [];
  return [
    `${fileName} starts at ${first}, so its times were read as ${unit.name} on a clock, and counted from the first row. To confirm the unit or give another, head the column as in "timestamp (${unit.symbol})".`,
  ];
}
