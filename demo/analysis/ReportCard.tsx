import type { ReportSection } from "earfield/analysis";
import type { JSX } from "preact";
import { Card } from "../ui/Card.tsx";
import { Plot } from "../ui/Plot.tsx";
import { inUsersUnit } from "../ui/units/units.ts";
import { isAnalysing } from "./analysis.ts";

export function Table({ rows: [headings, ...rows] }: { rows: string[][] }): JSX.Element {
  return (
    <table class="report-table">
      <thead>
        <tr>
          {headings.map((heading) => (
            <th key={heading} scope="col">
              {heading}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([name, ...cells], row) => (
          <tr key={row}>
            <th scope="row">{name}</th>
            {cells.map((cell, column) => (
              <td key={column}>{inUsersUnit(cell)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function ReportCard({ section }: { section: ReportSection }): JSX.Element {
  const { id, title, paragraphs, table, plots } = section;
  return (
    <Card title={title} isBusy={isAnalysing.value}>
      {paragraphs.map((paragraph) => (
        <p key={paragraph} class={id === "warnings" ? "warning" : undefined}>
          {inUsersUnit(paragraph)}
        </p>
      ))}
      {table && <Table rows={table} />}
      {plots && (
        <figure class="report-plots">
          {plots.map((draw, at) => (
            <Plot key={at} draw={draw} />
          ))}
        </figure>
      )}
    </Card>
  );
}
