// Makes every picture in docs/pictures.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { diagrams } from "./diagrams.ts";
import { plots } from "./plots.ts";
import { takeScreenshots } from "./screenshots.ts";

const folder = join(import.meta.dirname, "../../docs/pictures");

for (const [name, draw] of Object.entries({ ...diagrams, ...plots })) {
  writeFileSync(join(folder, `${name}.svg`), await draw());
}
await takeScreenshots(folder);
