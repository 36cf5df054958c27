import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

function filesUnder(path: string): string[] {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path).flatMap((name) => filesUnder(join(path, name)));
}

function fingerprint(paths: readonly string[]): string {
  const hash = createHash("sha256");
  for (const file of paths.flatMap(filesUnder).sort()) hash.update(file).update(readFileSync(file));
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
  writeFileSync(stampFile, stamp());
}
