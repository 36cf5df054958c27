import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

function filesUnder(path: string): string[] {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path).flatMap((name) => filesUnder(join(path, name)));
}

/** A hash of the files' names and contents, which moving their folder leaves alone. */
export function fingerprint(paths: readonly string[]): string {
  const hash = createHash("sha256");
  for (const path of paths)
    for (const file of filesUnder(path).sort())
      hash.update(relative(dirname(path), file)).update(readFileSync(file));
  return hash.digest("hex");
}

/** Runs a slow step, unless its sources (files or folders) and its output are as its last run left them. */
export async function unlessFresh(
  sources: string[],
  output: string,
  step: () => Promise<void>,
): Promise<void> {
  const stampFile = `${output}.stamp`;
  const sourcesPrint = fingerprint(sources);
  const stamp = () => `${sourcesPrint} ${fingerprint([output])}`;
  if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp()) return;
  await step();
  // If a source changed meanwhile, nobody knows which version of it the step read.
  if (fingerprint(sources) === sourcesPrint) writeFileSync(stampFile, stamp());
}
