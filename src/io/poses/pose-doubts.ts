// Signs that a pose file is not in the units that it was read in. Each could also be meant, so nothing is changed.
import type { Pose } from "../../geometry/pose.ts";
import { POSE_COLUMNS } from "../../tracking/pose-track.ts";
import { LOG_ROWS, likelyTimeUnit, usualStep } from "./pose-clock.ts";
import type { PoseHeader } from "./pose-header.ts";
import { TIME_UNITS } from "./pose-units.ts";

const WIDTH = POSE_COLUMNS.length;
const POSITIONS = [1, 2, 3];
const ANGLES = [4, 5, 6];
/** Read as milliseconds, anything shorter would be over before a head could move. */
const LONG_SECONDS = 100;
/** Where the sound's length is unknown, a later start is worth a word. */
const LATE_SECONDS = 60;
const FASTEST_DEG_PER_SECOND = 1000;
const FASTEST_METRES_PER_SECOND = 1.5;
const OUT_OF_SEAT_METRES = 0.5;
const FAR_FROM_SEAT_METRES = 1.5;
/** From about a degree to a whole turn. */
const RADIANS = [0.02, 6.3];
/** A step within this of a whole turn is an angle that wraps. */
const WRAP_RADIANS = 0.5;
/** In pitch or roll: a little past a right angle. */
const STEEPEST_RADIANS = 1.6;
/** From one side to the other and back: 230°. */
const WIDEST_SWING_RADIANS = 4;
/** Over a whole log. */
const FASTEST_MEAN_DEG_PER_SECOND = 400;

export interface PoseSetting {
  seat: Pose;
  /** How long the sound is, if that is known. */
  soundSeconds?: number;
  /** A replay starts at the first row, whatever its time. */
  startsAtFirstRow?: boolean;
}

interface ColumnSummary {
  name: string;
  /** From the origin that it was summarised about. */
  furthest: number;
  /** The sum of its steps. */
  travel: number;
  isWhole: boolean;
}

function summarise(rows: Float64Array, column: number, origin = 0): ColumnSummary {
  const summary = { name: POSE_COLUMNS[column], furthest: 0, travel: 0, isWhole: true };
  for (let at = column; at < rows.length; at += WIDTH) {
    if (Number.isNaN(rows[at])) continue;
    summary.furthest = Math.max(summary.furthest, Math.abs(rows[at] - origin));
    if (at >= WIDTH) summary.travel += Math.abs(rows[at] - rows[at - WIDTH]) || 0;
    summary.isWhole &&= Number.isInteger(rows[at]);
  }
  return summary;
}

const spanOf = (rows: Float64Array): number => rows[rows.length - WIDTH] - rows[0];
const brief = (value: number): number => Number(value.toPrecision(4));

function doubtTimeUnit(rows: Float64Array, { soundSeconds = 0 }: PoseSetting): string | undefined {
  const span = spanOf(rows);
  if (usualStep(rows) < 1 || span < Math.max(LONG_SECONDS, 2 * soundSeconds)) return undefined;
  const wouldBeTooFast = (column: number): boolean =>
    summarise(rows, column).travel > (FASTEST_DEG_PER_SECOND * span) / 1000;
  // A log's noise adds to its travel, so only key frames are judged by their speed.
  if (rows.length < LOG_ROWS * WIDTH && ANGLES.some(wouldBeTooFast)) return undefined;
  const { name, symbol } = likelyTimeUnit(rows, TIME_UNITS.slice(1));
  return `lasts ${brief(span)} s, with ${brief(usualStep(rows))} s between rows, so the head moves very slowly. If its times are in ${name}, head the column "time (${symbol})". If they are seconds, write "time (s)".`;
}

function doubtStart(
  rows: Float64Array,
  { units: [stated] }: PoseHeader,
  { soundSeconds, startsAtFirstRow }: PoseSetting,
): string | undefined {
  if (startsAtFirstRow || rows[0] <= (soundSeconds ?? LATE_SECONDS)) return undefined;
  const { name, symbol } = stated ?? likelyTimeUnit(rows);
  const effect =
    soundSeconds === undefined
      ? "and the head keeps still until then"
      : "after the sound, so the head keeps still";
  return `starts at ${brief(rows[0])} s, ${effect}. If its times are ${name} since boot or on another clock, head the column "timestamp (${symbol})", which counts from the first row.`;
}

/** Whether a head could move as `column` says, were it in radians. A small real motion mostly could not. */
function couldBeRadians(rows: Float64Array, column: number): boolean {
  let [least, most, travel, wraps] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 0, false];
  for (let at = column; at < rows.length; at += WIDTH) {
    if (Number.isNaN(rows[at])) continue;
    [least, most] = [Math.min(least, rows[at]), Math.max(most, rows[at])];
    const step = Math.abs(rows[at] - rows[at - WIDTH]) || 0;
    const isWrap = Math.abs(step - 2 * Math.PI) < WRAP_RADIANS;
    wraps ||= isWrap;
    travel += isWrap ? Math.abs(step - 2 * Math.PI) : step;
  }
  const isLog = rows.length >= LOG_ROWS * WIDTH;
  const fastestDegPerSecond = isLog ? FASTEST_MEAN_DEG_PER_SECOND : FASTEST_DEG_PER_SECOND;
  if (travel > 0 && (travel * 180) / Math.PI > fastestDegPerSecond * spanOf(rows)) return false;
  if (wraps) return true;
  if (column !== ANGLES[0]) return Math.max(-least, most) <= STEEPEST_RADIANS;
  const range = most - least;
  const swings = isLog && travel > 1.5 * range;
  return range <= (swings ? WIDEST_SWING_RADIANS : RADIANS[1]);
}

function doubtAngles(rows: Float64Array, { units }: PoseHeader): string | undefined {
  const unstated = ANGLES.filter((column) => !units[column]).map((column) => summarise(rows, column));
  const [widest] = unstated.sort((a, b) => b.furthest - a.furthest);
  // Whole numbers are a small turn that somebody typed.
  if (unstated.every(({ isWhole }) => isWhole)) return undefined;
  if (widest.furthest < RADIANS[0] || widest.furthest > RADIANS[1]) return undefined;
  if (!ANGLES.every((column) => units[column] || couldBeRadians(rows, column))) return undefined;
  return `turns the head by ${brief(widest.furthest)}° at most. If its angles are in radians, head each column as in "${widest.name} (rad)". If they are degrees, write "${widest.name} (deg)".`;
}

function doubtPositions(
  rows: Float64Array,
  { units }: PoseHeader,
  { seat }: PoseSetting,
): string | undefined {
  const far = POSITIONS.filter((column) => !units[column])
    .map((column) => summarise(rows, column, seat.position[column - 1]))
    .find(
      ({ furthest, travel }) =>
        furthest > FAR_FROM_SEAT_METRES ||
        (furthest > OUT_OF_SEAT_METRES && travel > FASTEST_METRES_PER_SECOND * spanOf(rows)),
    );
  return (
    far &&
    `moves the head ${brief(far.furthest)} m from its seat. If its positions are in centimetres or millimetres, head each column as in "${far.name} (cm)" or "${far.name} (mm)". If they are metres, write "${far.name} (m)".`
  );
}

/** `rows` is [row][POSE_COLUMNS], in seconds, metres and degrees. Each doubt is a sentence that lacks its subject. */
export function doubtsAbout(
  rows: Float64Array,
  header: PoseHeader,
  setting: PoseSetting,
  isTimeUnitKnown: boolean,
): string[] {
  return [
    isTimeUnitKnown ? undefined : doubtTimeUnit(rows, setting),
    doubtStart(rows, header, setting),
    doubtAngles(rows, header),
    doubtPositions(rows, header, setting),
  ].filter((doubt) => doubt !== undefined);
}
