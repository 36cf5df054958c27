import { wrapWords } from "../../analysis/report/plots/markup.ts";
import type { ReportSection } from "../../analysis/report/section.ts";
import { printable } from "../../node/terminal/report.ts";

const LINE_CHARACTERS = 78;
/** Their words are only captions to their plots. */
const PICTURES = ["beams", "field"];

function tableLines(rows: string[][]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row
      .map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column] + 3)))
      .join(""),
  );
}

function sectionText({ id, title, paragraphs, table }: ReportSection): string {
  if (PICTURES.includes(id)) return `${title}\n  Drawn in the report that --html writes.`;
  const [first, rest] = paragraphs.length > 1 ? ["- ", "  "] : ["", ""];
  const prose = paragraphs.flatMap((paragraph) =>
    wrapWords(paragraph, LINE_CHARACTERS - 4).map((line, at) => (at === 0 ? first : rest) + line),
  );
  return [title, ...prose, ...(table ? tableLines(table) : [])].join("\n  ");
}

export const textReport = (title: string, sections: ReportSection[]): string =>
  printable(`${[title, ...sections.map(sectionText)].join("\n\n")}\n`);
