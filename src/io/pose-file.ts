import Papa from "papaparse";
import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { decodePieces } from "../rig/decode-text.ts";
import { quote, suggest } from "../rig/schema/schema-parts.ts";
import { POSE_COLUMNS, PoseTrack } from "../tracking/pose-track.ts";
import { counted } from "./counted.ts";

const HEADER = POSE_COLUMNS.join(",");
const UNITS = [/^(s|secs?|seconds?)$/, /^(m|met(re|er)s?)$/, /^(°|degs?|degrees?)$/];
const UNIT_NAMES = ["seconds", "metres", "degrees"];
/** Beyond this a float64 can no longer step from one frame to the next. */
const MAX_SECONDS = 1e13;
/** In the same order as the units. */
const LARGEST = [MAX_SECONDS, LIMITS.maxTrackerMetres, 1e9];
/** Titles and comments may come first, but not for ever. */
const HEADER_SEARCH_LINES = 100;
/** How trackers and spreadsheets write a pose that was not measured. */
const NO_VALUE = /^([+-]?(nan|inf(inity)?)|#?n\/?a|null|none)$/i;

interface Header {
  line: number;
  delimiter: string;
  /** For each cell of a row: its index in `POSE_COLUMNS`, or −1 for any other column. */
  columns: number[];
  warnings: string[];
}

const isBlank = (line: string): boolean => /^[\s,;|"]*$/.test(line) || line.trimStart().startsWith("#");

function splitCells(line: string, delimiter: string): string[] {
  if (delimiter === " ") return line.trim().split(/\s+/);
  const cells = line.includes('"')
    ? Papa.parse<string[]>(line, { delimiter }).data[0]
    : line.split(delimiter);
  // Papa leaves the quotes on a cell that starts with a space.
  return cells.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
}

/** "Yaw (deg)" is the name "yaw" and the unit "deg". */
function splitHeading(cell: string): { name: string; unit: string } {
  const [name = "", unit = ""] = cell
    .toLowerCase()
    .split(/[\s_()[\]#"]+/)
    .filter(Boolean);
  return { name, unit };
}

function columnOf(cell: string, fileName: string): number {
  const { name, unit } = splitHeading(cell);
  const column = (POSE_COLUMNS as readonly string[]).indexOf(name);
  if (column < 0) return -1;
  const kind = Math.ceil(column / 3);
  if (unit && !UNITS[kind].test(unit)) {
    throw new EarfieldError(
      `${fileName} has the column ${quote(cell)}. Give ${name} in ${UNIT_NAMES[kind]}.`,
    );
  }
  return column;
}

function findHeader(lines: string[], fileName: string): Header {
  for (const [line, text] of lines.entries()) {
    const delimiter = [";", "\t", ",", "|"].find((mark) => text.includes(mark)) ?? " ";
    const cells = splitCells(text.replace(/^\s*#/, ""), delimiter);
    const names = cells.map((cell) => splitHeading(cell).name).filter(Boolean);
    const known = names.filter((name) => (POSE_COLUMNS as readonly string[]).includes(name));
    // A title may well mention time, but not beside the name of another column.
    if (!known.includes("time") || (known.length < 2 && names.length > (delimiter === " " ? 1 : 2))) continue;
    const columns = cells.map((cell) => columnOf(cell, fileName));
    const twice = known.find((name, at) => known.indexOf(name) < at);
    if (twice) throw new EarfieldError(`${fileName} has two columns named "${twice}". Remove one.`);
    const warnings = names
      .filter((name) => !known.includes(name))
      .map(
        (name) =>
          `${fileName} has an unknown column ${quote(name)}, which was not used. ${suggest(name, POSE_COLUMNS)}`,
      );
    return { line, delimiter, columns, warnings };
  }
  throw new EarfieldError(`${fileName} has no header with a "time" column. Start it with the line ${HEADER}`);
}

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

/** Reads a pose file, however an editor or a spreadsheet saved it. An empty cell repeats the one above. */
export function readPoseFile(bytes: Uint8Array, fileName: string): { track: PoseTrack; warnings: string[] } {
  const tooLong = (): EarfieldError =>
    new EarfieldError(
      `${fileName} is past the limit of ${LIMITS.maxPoseRows} rows or ${LIMITS.maxPoseBytes / 2 ** 20} MB. Keep fewer rows; 100 a second is plenty.`,
    );
  if (bytes.length > LIMITS.maxPoseBytes) throw tooLong();
  // A first pass keeps only the opening, so that a file past the limits takes no memory.
  const opening: string[] = [];
  let lineCount = 0;
  for (const lines of linesByPiece(bytes, fileName)) {
    opening.push(...lines.slice(0, HEADER_SEARCH_LINES - opening.length));
    lineCount += lines.length;
    if (lineCount > HEADER_SEARCH_LINES + LIMITS.maxPoseRows) throw tooLong();
  }
  const { line: headerLine, delimiter, columns, warnings } = findHeader(opening, fileName);
  if (lineCount - headerLine - 1 > LIMITS.maxPoseRows) throw tooLong();

  const rows = new Float64Array(lineCount * POSE_COLUMNS.length);
  let rowCount = 0;
  let dropped = 0;
  let outOfReach = 0;
  let previous: number[] = POSE_COLUMNS.map(() => Number.NaN);
  for (const [line, text] of numbered(linesByPiece(bytes, fileName))) {
    if (line <= headerLine || isBlank(text) || text === opening[headerLine]) continue;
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
    let isMeasured = true;
    columns.forEach((column, at) => {
      if (column < 0 || !cells[at]) return;
      const value = parseNumber(cells[at]);
      if (value === undefined) {
        throw fault(`${POSE_COLUMNS[column]} is ${quote(cells[at])}. Write a plain number, such as 0.25.`);
      }
      isMeasured &&= !Number.isNaN(value);
      row[column] = value;
    });
    if (!isMeasured) {
      dropped++;
      continue;
    }
    if (Math.abs(row[0]) > MAX_SECONDS)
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
    const cure = `Give x, y and z in metres, up to ${LIMITS.maxTrackerMetres}, and angles in degrees.`;
    if (rowCount === 0) throw new EarfieldError(`${problem}. ${cure}`);
    warnings.push(`${problem}, passed over. ${cure}`);
  }
  if (rowCount === 0)
    throw new EarfieldError(`${fileName} holds no poses. Add rows under the header ${HEADER}`);
  if (dropped > 0)
    warnings.push(`${fileName} has ${counted(dropped, "row")} with no measurement, passed over.`);
  return { track: new PoseTrack(rows.subarray(0, rowCount * POSE_COLUMNS.length)), warnings };
}
