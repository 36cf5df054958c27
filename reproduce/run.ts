import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ito } from "./ito.ts";
import { majdak } from "./majdak.ts";
import { masiero } from "./masiero.ts";
import { buildPage, PLOT_FOLDER } from "./page.ts";
import { qiu } from "./qiu.ts";

const PAPERS = [qiu, masiero, majdak, ito];
const DOCS = join(import.meta.dirname, "../docs");
const PAGE = join(DOCS, "reproduction.md");

const earlier = existsSync(PAGE) ? readFileSync(PAGE, "utf8") : "";
const { markdown, plots } = await buildPage(PAPERS, earlier, console.error);
mkdirSync(join(DOCS, PLOT_FOLDER), { recursive: true });
for (const [name, svg] of plots) writeFileSync(join(DOCS, PLOT_FOLDER, name), svg);
writeFileSync(PAGE, markdown);
console.error(`Wrote docs/reproduction.md and ${plots.size} plots.`);
