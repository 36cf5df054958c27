// Fails if the library, the worklets or the app break a rule of rules.ts. Tests may import anything.
import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { importFaults } from "./rules.ts";

const root = process.argv[2] ?? join(import.meta.dirname, "../..");
const EXEMPT = /\.test\.tsx?$|^src\/generated\/|^demo\/vite\.config\.ts$/;

const paths = ["src", "worklets", "demo"]
  .flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: "utf8" }).map(
      (path) => `${folder}/${path.replaceAll(sep, "/")}`,
    ),
  )
  .filter((path) => /\.[cm]?[jt]sx?$/.test(path) && !EXEMPT.test(path));
const faults = importFaults(
  Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(root, path), "utf8")])),
);
if (faults.length > 0) {
  console.error(`${faults.join("\n")}\nThe layers are described in docs/contributing/architecture.md.`);
  process.exitCode = 1;
}
