import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chun } from "./chun.ts";
import { ito } from "./ito.ts";
import { majdak } from "./majdak.ts";
import { masiero } from "./masiero.ts";
import { buildPage, PLOT_FOLDER } from "./page.ts";
import { qiu } from "./qiu.ts";

const PAPERS = new Map(Object.entries({ qiu, masiero, majdak, ito, chun }));
const DOCS = join(import.meta.dirname, "../docs/reference");
const PAGE = join(DOCS, "reproduction.md");

const chosen = process.argv.slice(2).map((name) => {
  const paper = PAPERS.get(name);
  if (paper) return paper;
  console.error(`There is no paper "${name}". Give any of: ${[...PAPERS.keys()].join(", ")}.`);
  return process.exit(1);
});
const papers = [...PAPERS.values()];
const earlier = existsSync(PAGE) ? readFileSync(PAGE, "utf8") : "";
const { markdown, plots } = await buildPage(
  papers,
  earlier,
  console.error,
  chosen.length > 0 ? chosen : papers,
);
mkdirSync(join(DOCS, PLOT_FOLDER), { recursive: true });
for (const [name, svg] of plots) writeFileSync(join(DOCS, PLOT_FOLDER, name), svg);
writeFileSync(PAGE, markdown);
console.error(`Wrote docs/reference/reproduction.md and ${plots.size} plots.`);
