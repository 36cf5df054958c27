import { EarfieldError } from "../errors.ts";
import { CENTRED_POSE } from "../geometry/pose.ts";
import { LIMITS } from "../limits.ts";
import { decodePieces } from "../rig/decode-text.ts";
import { quote } from "../rig/schema/schema-parts.ts";
import { POSE_COLUMNS, PoseTrack } from "../tracking/pose-track.ts";
import { counted } from "./counted.ts";
import { placeOpenTrackRows } from "./poses/opentrack-log.ts";
import { settleClock } from "./poses/pose-clock.ts";
import { doubtsAbout, type PoseSetting } from "./poses/pose-doubts.ts";
import { findHeader, POSE_HEADER, type PoseHeader, splitCells } from "./poses/pose-header.ts";

/** Beyond this a float64 can no longer step from one frame to the next. */
const MAX_SECONDS = 1e13;
/** A time as it is written, which may be nanoseconds since 1970; then metres and degrees. */
const LARGEST = [1e19, LIMITS.maxTrackerMetres, 1e9];
/** Titles and comments may come first, but not for ever. */
const HEADER_SEARCH_LINES = 100;
/** How trackers and spreadsheets write a pose that was not measured. */
const NO_VALUE = /^([+-]?(nan|inf(inity)?)|#?n\/?a|null|none)$/i;

const isBlank = (line: string): boolean => /^[\s,;|"]*$/.test(line) || line.trimStart().startsWith("#");

/** NaN for a value that was not measured, and undefined for text that is no number. */
function parseNumber(cell: string): number | undefined {
  if (NO_VALUE.test(cell)) return Number.NaN;
  const plain = cell.replace("−", "-").replace(",", ".");
  if (!/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(plain)) return undefined;
  return Number.isFinite(Number(plain)) ? Number(plain) : Number.NaN;
}

function* linesByPiece(bytes: Uint8Array, fileName: string): Generator<string[]> {
  let count = 0;
  let unfinished = "";
  let endedInReturn = false;
  for (const piece of decodePieces(bytes)) {
    const lines = (unfinished + piece.slice(endedInReturn && piece[0] === "\n" ? 1 : 0)).split(/\r\n?|\n/);
    for (let at = 0; at < lines.length; at++) {
      if (lines[at].length <= LIMITS.maxPoseLineCharacters) continue;
      if (!lines[at].trimStart().startsWith("#")) {
        throw new EarfieldError(
          `${fileName}, line ${count + at + 1}: it is past the limit of ${LIMITS.maxPoseLineCharacters} characters. Put each pose on a line of its own.`,
        );
      }
      // A comment may be any length: the rest of it is not kept.
      lines[at] = lines[at].trimStart().slice(0, LIMITS.maxPoseLineCharacters);
    }
    endedInReturn = piece.endsWith("\r");
    unfinished = lines.pop() ?? "";
    count += lines.length;
    yield lines;
  }
  if (unfinished) yield [unfinished];
}

function* numbered(pieces: Iterable<string[]>): Generator<[number, string]> {
  let line = 0;
  for (const lines of pieces) for (const text of lines) yield [line++, text];
}

/** A first pass keeps only the opening, so that a file past the limits takes no memory. */
function survey(
  bytes: Uint8Array,
  fileName: string,
): { header: PoseHeader; headerText: string; lineCount: number } {
  const tooLong = (): EarfieldError =>
    new EarfieldError(
      `${fileName} is past the limit of ${LIMITS.maxPoseRows} rows or ${LIMITS.maxPoseBytes / 2 ** 20} MB. Keep fewer rows; 100 a second is plenty.`,
    );
  if (bytes.length > LIMITS.maxPoseBytes) throw tooLong();
  const opening: string[] = [];
  let lineCount = 0;
  for (const lines of linesByPiece(bytes, fileName)) {
    opening.push(...lines.slice(0, HEADER_SEARCH_LINES - opening.length));
    lineCount += lines.length;
    if (lineCount > HEADER_SEARCH_LINES + LIMITS.maxPoseRows) throw tooLong();
  }
  const header = findHeader(opening, fileName);
  if (lineCount - header.line - 1 > LIMITS.maxPoseRows) throw tooLong();
  return { header, headerText: opening[header.line], lineCount };
}

/** `rows` is [row][POSE_COLUMNS], in metres and degrees, with times in the file's own unit. */
function readRows(
  bytes: Uint8Array,
  fileName: string,
): { rows: Float64Array; header: PoseHeader; firstTime: number; warnings: string[] } {
  const { header, headerText, lineCount } = survey(bytes, fileName);
  const { delimiter, columns, units, clock } = header;
  const warnings = [...header.warnings];
  const lastCell = Math.max(...POSE_COLUMNS.map((_, column) => columns.indexOf(column)));
  const rows = new Float64Array(lineCount * POSE_COLUMNS.length);
  let rowCount = 0;
  let dropped = 0;
  let outOfReach = 0;
  let elapsedSeconds = 0;
  // A log starts at its first row, even if the tracker had no pose yet.
  let firstTime = Number.NaN;
  let previous: number[] = POSE_COLUMNS.map(() => Number.NaN);
  for (const [line, text] of numbered(linesByPiece(bytes, fileName))) {
    if (line <= header.line || isBlank(text) || text === headerText) continue;
    const fault = (problem: string): EarfieldError =>
      new EarfieldError(`${fileName}, line ${line + 1}: ${problem}`);
    const cells = splitCells(text, delimiter);
    if (cells.slice(columns.length).some(Boolean)) {
      throw fault(
        "there are more values than columns. With decimal commas, separate the columns by semicolons.",
      );
    }
    if (!cells[columns.indexOf(0)]) throw fault("the time is missing. Give it in seconds.");
    const row = [...previous];
    // OpenTrack leaves out stages when its tracker gives NaN, and may be stopped in the middle of a row.
    let isMeasured = clock !== "dt" || Boolean(cells[lastCell]);
    columns.forEach((column, at) => {
      if (column < 0 || !cells[at]) return;
      const value = parseNumber(cells[at]);
      if (value === undefined) {
        throw fault(`${POSE_COLUMNS[column]} is ${quote(cells[at])}. Write a plain number, such as 0.25.`);
      }
      isMeasured &&= !Number.isNaN(value);
      row[column] = column === 0 ? value : value / (units[column]?.count ?? 1);
    });
    if (clock === "dt") {
      elapsedSeconds += row[0] || 0;
      row[0] = elapsedSeconds;
    }
    if (Number.isNaN(firstTime)) firstTime = row[0];
    if (!isMeasured) {
      dropped++;
      continue;
    }
    if (row[0] < -MAX_SECONDS || row[0] > LARGEST[0])
      throw fault(`time is ${row[0]}. Count seconds from the start of the sound.`);
    if (row.some((value, column) => Math.abs(value) > LARGEST[Math.ceil(column / 3)])) {
      outOfReach++;
      continue;
    }
    if (row[0] < previous[0])
      throw fault(`time goes back from ${previous[0]} to ${row[0]}. Sort the rows by time.`);
    rows.set(row, POSE_COLUMNS.length * rowCount++);
    previous = row;
  }
  if (outOfReach > 0) {
    const problem = `${fileName} has ${counted(outOfReach, "row")} that no head could reach`;
    const cure = `Give x, y and z in metres, up to ${LIMITS.maxTrackerMetres}, and angles in degrees. For centimetres or millimetres, head each column as in "x (cm)" or "x (mm)".`;
    if (rowCount === 0) throw new EarfieldError(`${problem}. ${cure}`);
    warnings.push(`${problem}, passed over. ${cure}`);
  }
  if (rowCount === 0)
    throw new EarfieldError(`${fileName} holds no poses. Add rows under the header ${POSE_HEADER}`);
  if (dropped > 0)
    warnings.push(`${fileName} has ${counted(dropped, "row")} with no measurement, passed over.`);
  return {
    rows: rows.subarray(0, rowCount * POSE_COLUMNS.length),
    header,
    firstTime: Math.min(firstTime, rows[0]),
    warnings,
  };
}

/**
 * Reads a pose file or OpenTrack's log, however an editor or a spreadsheet saved it. An empty cell repeats the one
 * above.
 */
export function readPoseFile(
  bytes: Uint8Array,
  fileName: string,
  setting: PoseSetting = { seat: CENTRED_POSE },
): { track: PoseTrack; warnings: string[] } {
  const { rows, header, firstTime, warnings } = readRows(bytes, fileName);
  if (header.clock === "dt") placeOpenTrackRows(rows, setting.seat);
  const inferences = settleClock(rows, firstTime, header, fileName);
  const track = new PoseTrack(rows);
  const lastSeconds = track.secondsOf(track.length - 1);
  if (lastSeconds > MAX_SECONDS) {
    throw new EarfieldError(
      `${fileName} ends at time ${lastSeconds}. Count seconds from the start of the sound, or state the unit, as in "time (ns)".`,
    );
  }
  const doubts = doubtsAbout(rows, header, setting, header.units[0] !== undefined || inferences.length > 0);
  return { track, warnings: [...warnings, ...inferences, ...doubts.map((doubt) => `${fileName} ${doubt}`)] };
}
