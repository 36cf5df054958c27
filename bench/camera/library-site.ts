import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "vite";
import { scratchFolder } from "../scratch.ts";

/**
 * Bundles a blank page as a user's bundler would, face model and all, and returns its folder.
 * The page's `earfield` global holds what the `entries` export, such as some build's dist/tracking.js.
 */
export async function buildLibrarySite(entries: string[]): Promise<string> {
  const root = scratchFolder();
  const imports = entries.map((entry, index) => `import * as entry${index} from ${JSON.stringify(entry)};`);
  const all = entries.map((_, index) => `...entry${index}`);
  writeFileSync(join(root, "main.js"), `${imports.join("\n")}\nglobalThis.earfield = { ${all} };`);
  writeFileSync(join(root, "index.html"), '<!doctype html><script type="module" src="./main.js"></script>');
  await build({
    root,
    base: "./",
    configFile: false,
    logLevel: "error",
    build: { minify: false, reportCompressedSize: false },
  });
  return join(root, "dist");
}
