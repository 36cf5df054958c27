import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const PROJECT_ROOT = join(import.meta.dirname, "../..");

/** Every release that has a folder here. */
export const RELEASES = readdirSync(join(PROJECT_ROOT, "releases"))
  .filter((name) => /^\d+\.\d+\.\d+/.test(name))
  .map((version) => {
    const folder = join(PROJECT_ROOT, "releases", version);
    const read = (name: string) => JSON.parse(readFileSync(join(folder, `${name}.json`), "utf8"));
    return { version, folder, read };
  });
