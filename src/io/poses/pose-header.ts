import Papa from "papaparse";
import { EarfieldError } from "../../errors.ts";
import { quote, suggest } from "../../rig/schema/schema-parts.ts";
import { POSE_COLUMNS } from "../../tracking/pose-track.ts";
import { OPENTRACK_UNITS, openTrackColumns } from "./opentrack-log.ts";
import { type PoseUnit, unitsOfColumn } from "./pose-units.ts";

export const POSE_HEADER = POSE_COLUMNS.join(",");

export interface PoseHeader {
  line: number;
  delimiter: string;
  /** For each cell of a row: its index in `POSE_COLUMNS`, or −1 for any other column. */
  columns: number[];
  /** For each of `POSE_COLUMNS`: the unit that its heading states. */
  units: readonly (PoseUnit | undefined)[];
  /** A `time` counts from the start of the sound, a `timestamp` from anywhere, and a `dt` from the row above. */
  clock: "time" | "timestamp" | "dt";
  warnings: string[];
}

type Headings = Omit<PoseHeader, "line" | "delimiter">;

export function splitCells(line: string, delimiter: string): string[] {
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

function unitOf(cell: string, column: number, fileName: string): PoseUnit | undefined {
  const { name, unit } = splitHeading(cell);
  const choices = unitsOfColumn(column);
  const stated = choices.find(({ spelling }) => spelling.test(unit));
  if (stated || !unit) return stated;
  const list = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(choices.map(({ name }) => name));
  throw new EarfieldError(`${fileName} has the column ${quote(cell)}. Give ${name} in ${list}.`);
}

function readHeadings(
  cells: string[],
  delimiter: string,
  clock: PoseHeader["clock"],
  fileName: string,
): Headings | undefined {
  const cellNames = cells.map((cell) => splitHeading(cell).name);
  if (clock === "dt") {
    const columns = openTrackColumns(cells.map((cell) => cell.toLowerCase().replace(/[^a-z]/g, "")));
    return columns && { columns, units: OPENTRACK_UNITS, clock, warnings: [] };
  }
  const wanted: string[] = [clock, ...POSE_COLUMNS.slice(1)];
  const names = cellNames.filter(Boolean);
  const known = names.filter((name) => wanted.includes(name));
  // A title may well mention time, but not beside the name of another column.
  if (!known.includes(clock) || (known.length < 2 && names.length > (delimiter === " " ? 1 : 2)))
    return undefined;
  const columns = cellNames.map((name) => wanted.indexOf(name));
  const units = wanted.map((_, column) => unitOf(cells[columns.indexOf(column)] ?? "", column, fileName));
  const twice = known.find((name, at) => known.indexOf(name) < at);
  if (twice) throw new EarfieldError(`${fileName} has two columns named "${twice}". Remove one.`);
  const warnings = names
    .filter((name) => !known.includes(name))
    .map(
      (name) =>
        `${fileName} has an unknown column ${quote(name)}, which was not used. ${suggest(name, POSE_COLUMNS)}`,
    );
  return { columns, units, clock, warnings };
}

export function findHeader(lines: string[], fileName: string): PoseHeader {
  for (const clock of ["time", "timestamp", "dt"] as const) {
    for (const [line, text] of lines.entries()) {
      const delimiter = [";", "\t", ",", "|"].find((mark) => text.includes(mark)) ?? " ";
      const cells = splitCells(text.replace(/^\s*#/, ""), delimiter);
      const headings = readHeadings(cells, delimiter, clock, fileName);
      if (headings) return { line, delimiter, ...headings };
    }
  }
  throw new EarfieldError(
    `${fileName} has no header with a "time" column. Start it with the line ${POSE_HEADER}`,
  );
}
