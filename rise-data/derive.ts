// Solves the tables that the headphone presets lack, or with --all every one, and removes those out of use.
import { readdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { encodeTable, tableName } from "../src/io/cups/table-codec.ts";
import { jobsFor } from "../src/load/cups/load-headphones.ts";
import { solveOnThreads } from "../src/load/cups/solver-threads.ts";
import { loadingWith } from "../src/load/load-options.ts";
import { parseRig } from "../src/rig/parse-rig.ts";
import { presetNames } from "../src/rig/presets.ts";
import { embedRiseData } from "./embed.ts";

/** The presets of version 0.1.0, whose saved copies open without being solved. */
const SAVED = [
  { drivers: 5 },
  { drivers: 9, cupRadius: 0.04, reflection: 0.2 },
  { drivers: 17 },
  { drivers: 45 },
];

const jobs = new Map(
  [...presetNames, ...SAVED.map((headphones) => ({ headphones }))]
    .map((rig) => parseRig(rig))
    .flatMap(({ headphones, speedOfSound }) => (headphones ? jobsFor(headphones, speedOfSound) : []))
    .map((job) => [tableName(job), job]),
);
const kept = process.argv.includes("--all") ? [] : await readdir(import.meta.dirname);
for (const [name, job] of jobs) {
  if (kept.includes(name)) continue;
  const [table] = await solveOnThreads([job], loadingWith());
  const bytes = await encodeTable(job, table);
  await writeFile(join(import.meta.dirname, name), bytes);
  console.log(`${name}: ${bytes.length} bytes`);
}
for (const name of await readdir(import.meta.dirname)) {
  if (name.endsWith(".bin") && !jobs.has(name)) await rm(join(import.meta.dirname, name));
}
await embedRiseData();
