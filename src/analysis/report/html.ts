import { element, textElement } from "./plots/markup.ts";
import type { ReportSection } from "./section.ts";

const PLOT_PIXELS = 480;

const STYLE = `
:root { color-scheme: light dark; --page: #f5f3ee; --card: #fffefb; --line: #e0dcd2; --text: #1d262b; --caution: #fbf0d5 }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #0f1417; --card: #181f23; --line: #29343a; --text: #e9eef0; --caution: #372f19 }
}
body { max-width: 66rem; margin: auto; padding: 1rem; background: var(--page); color: var(--text);
  font: 0.95rem / 1.5 Inter, system-ui, sans-serif; overflow-wrap: anywhere }
main { display: flex; flex-wrap: wrap; gap: 1rem }
section { flex: 1 1 100%; box-sizing: border-box; min-width: 0; padding: 1rem 1.25rem; border: 1px solid var(--line);
  border-radius: 1rem; background: var(--card); break-inside: avoid }
section:has(figure > svg:only-child) { flex-basis: 26rem }
#warnings { background: var(--caution) }
h1 { font-size: 1.45rem }
h2 { margin: 0; font-size: 1.1rem }
p { margin: 0.5rem 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 0.2rem 0 0.2rem 1.2rem; border-bottom: 1px solid var(--line); text-align: right }
th { font-weight: 500 }
th:first-child { padding-left: 0; text-align: left; white-space: pre-wrap }
figure { display: flex; flex-wrap: wrap; gap: 1rem; align-items: start; margin: 1rem 0 0 }
figure > svg { max-width: 100%; height: auto }
`;

function tableMarkup([headings, ...rows]: string[][]): string {
  return element(
    "table",
    {},
    element("tr", {}, ...headings.map((heading) => textElement("th", heading, { scope: "col" }))),
    ...rows.map(([name, ...cells]) =>
      element(
        "tr",
        {},
        textElement("th", name, { scope: "row" }),
        ...cells.map((cell) => textElement("td", cell)),
      ),
    ),
  );
}

function sectionMarkup({ id, title, paragraphs, table, plots }: ReportSection): string {
  return element(
    "section",
    { id },
    textElement("h2", title),
    ...paragraphs.map((paragraph) => textElement("p", paragraph)),
    table ? tableMarkup(table) : "",
    plots ? element("figure", {}, ...plots.map((plot) => plot(PLOT_PIXELS))) : "",
  );
}

/** Makes a report as one HTML file that needs no other file, and runs no script. */
export function htmlReport(title: string, sections: ReportSection[]): string {
  return `<!doctype html>
<html lang="en-GB">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
${textElement("title", title)}
<style>${STYLE}</style>
${textElement("h1", title)}
<main>
${sections.map(sectionMarkup).join("\n")}
</main>
</html>
`;
}
