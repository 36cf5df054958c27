// Records a release: npx tsx releases/record.ts CHECKOUT, where CHECKOUT holds that release, built.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { bundleDeclarations, type Entry, exportedNames, promisesProgram } from "./record/declarations.ts";
import { observeUse, writeStoredFiles } from "./record/stored-files.ts";
import { importFrom } from "./support/build.ts";
import { describeCommands } from "./support/commands.ts";
import { describeRoutes } from "./support/server.ts";
import { allowedBy } from "./support/shapes.ts";

const root = resolve(process.argv[2] ?? ".");
const readJson = (name: string) => JSON.parse(readFileSync(join(root, name), "utf8"));
const { version, exports } = readJson("package.json");
const target = join(import.meta.dirname, version);
if (existsSync(target)) throw new Error(`Release ${version} is recorded already, and must stay as it is.`);

/** One line for each key of the outermost `levels`. */
function layOut(value: unknown, levels: number, indent = ""): string {
  if (levels === 0 || typeof value !== "object" || value === null || Array.isArray(value))
    return JSON.stringify(value);
  const lines = Object.entries(value).map(
    ([key, part]) => `\n${indent}  ${JSON.stringify(key)}: ${layOut(part, levels - 1, `${indent}  `)}`,
  );
  return `{${lines.join(",")}\n${indent}}`;
}

async function describeEntry([path, files]: [string, unknown]): Promise<Entry[]> {
  if (typeof files === "string") return [];
  const file = (files as { default: string }).default;
  const module = file.replace(/^\.\/dist\/|\.js$/g, "");
  const values = Object.keys(await importFrom<object>(root, file));
  const types = exportedNames(join(root, "dist"), module).filter((name) => !values.includes(name));
  return [{ specifier: `earfield${path.slice(1)}`, module, values, types }];
}

const work = mkdtempSync(join(tmpdir(), "earfield-release-"));
const [draft, scratch] = [join(work, "draft"), join(work, "scratch")];
const stored = join(draft, "stored");
const write = (name: string, text: string): void => writeFileSync(join(draft, name), text);
const writeJson = (name: string, value: unknown, levels: number): void =>
  write(name, `${layOut(value, levels)}\n`);
try {
  mkdirSync(stored, { recursive: true });
  const entries = (await Promise.all(Object.entries(exports).map(describeEntry))).flat();
  const [modules, prefix] = [entries.map(({ module }) => module), `earfield-${version}`];
  write("declarations.d.ts", bundleDeclarations(join(root, "dist"), modules, prefix));
  write("promises.ts", promisesProgram(entries, prefix));
  const { presetNames, exportNames } = await importFrom<Record<string, string[]>>(root, "dist/index.js");
  const values = Object.fromEntries(entries.map((entry) => [entry.specifier, entry.values]));
  writeJson("names.json", { paths: Object.keys(exports), values, presetNames, exportNames }, 2);
  writeJson("rig-schema.json", allowedBy(readJson("rig.schema.json")), 1);
  writeJson("commands.json", await describeCommands(root), 3);
  writeJson("routes.json", await describeRoutes(root), 2);

  process.env.EARFIELD_CACHE_DIR = join(stored, "cache");
  await writeStoredFiles(root, stored, scratch);
  cpSync(stored, scratch, { recursive: true });
  for (const [name, facts] of Object.entries(await observeUse(root, scratch)))
    writeJson(`${name}.json`, facts, 2);
  cpSync(draft, target, { recursive: true });
} finally {
  rmSync(work, { recursive: true });
}
