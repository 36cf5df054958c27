import { linePlot } from "../src/analysis.ts";
import { ABOUT_DB, type Paper, type Study } from "./study.ts";

export const PLOT_FOLDER = "reproduction";

const SVG_PREAMBLE = "<!-- biome-ignore-all lint/a11y/noSvgWithoutTitle: the inner svg only clips -->";

const PREFACE = `# The papers, reproduced

\`npm run reproduce\` writes this page from the studies in \`reproduce/\`, and \`npm run reproduce -- chun\` one paper's part
of it (or \`qiu\`, \`masiero\`, \`majdak\`, \`ito\`). The studies use the package's public functions, except where they say
otherwise. Everything is simulated: no loudspeaker or headphone played.

The "Paper" columns hold what each paper states in its text and tables; its graphs were not digitised, so the plots show
earfield's curves. "About" counts as agreeing within ${ABOUT_DB} dB, unless a study says otherwise.`;

export interface Page {
  markdown: string;
  /** SVG text by file name. */
  plots: Map<string, string>;
}

const marks = ({ id }: Study): [string, string] => [`<!-- ${id} -->`, `<!-- end of ${id} -->`];

export function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

async function resultsOf(study: Study, plots: Page["plots"]): Promise<string> {
  const result = await study.run();
  const rows = result.findings.map(({ what, paper, product, agrees }) => [
    what,
    paper,
    product,
    agrees ? "yes" : "**no**",
  ]);
  const images = result.plots.map((plot, index) => {
    const name = `${study.id}-${index + 1}.svg`;
    plots.set(name, `${SVG_PREAMBLE}\n${linePlot(plot)}\n`);
    return `![${plot.title}](${PLOT_FOLDER}/${name})`;
  });
  return [table(["", "Paper", "earfield", "Agrees"], rows), result.remarks, ...images]
    .filter(Boolean)
    .join("\n\n");
}

function earlierResultsOf(study: Study, earlierMarkdown: string): string {
  const [start, end] = marks(study);
  return (
    earlierMarkdown.split(start)[1]?.split(end)[0].trim() ??
    `Not computed: ${study.unavailable ?? "run `npm run reproduce`."}`
  );
}

/** Runs every study of the `chosen` papers that can run. The others keep what `earlierMarkdown` says of them. */
export async function buildPage(
  papers: Paper[],
  earlierMarkdown: string,
  log: (line: string) => void,
  chosen = papers,
): Promise<Page> {
  const parts = [PREFACE];
  const plots: Page["plots"] = new Map();
  for (const paper of papers) {
    parts.push(`## ${paper.title}`, paper.introduction);
    for (const study of paper.studies) {
      const isChosen = chosen.includes(paper);
      if (isChosen)
        log(study.unavailable ? `${study.id}: SKIPPED, section kept: ${study.unavailable}` : study.id);
      const results =
        study.unavailable || !isChosen
          ? earlierResultsOf(study, earlierMarkdown)
          : await resultsOf(study, plots);
      const [start, end] = marks(study);
      parts.push(`### ${study.title}`, study.method, start, results, end);
    }
  }
  return { markdown: `${parts.join("\n\n")}\n`, plots };
}
