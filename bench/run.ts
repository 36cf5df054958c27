import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

const FOLDER = fileURLToPath(new URL(".", import.meta.url));
const SUFFIX = ".bench.ts";
/** The soak tests, the live camera, the demo and the tuning take minutes each, and the hour's render writes 3 GB. */
const ONLY_WHEN_NAMED = /^soak|^camera-live$|^convolver-memory$|^demo-loudness$|^tuning$/;

const available = readdirSync(FOLDER)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => basename(file, SUFFIX))
  .sort();
const requested = process.argv.slice(2).map((name) => basename(name, SUFFIX));
const unknown = requested.find((name) => !available.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark called "${unknown}". Choose from: ${available.join(", ")}.`);
  process.exit(1);
}

console.log(`${cpus()[0]?.model ?? "Unknown CPU"}, ${cpus().length} cores, Node ${process.versions.node}`);
// A process each, so that one benchmark's garbage and optimised code cannot affect the next.
for (const name of requested.length > 0
  ? requested
  : available.filter((each) => !ONLY_WHEN_NAMED.test(each))) {
  console.log(`\n${name}`);
  const file = join(FOLDER, name + SUFFIX);
  const { status } = spawnSync(process.execPath, ["--import", "tsx", file], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}
