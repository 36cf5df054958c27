// Plain JavaScript with no dependencies, because it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

/** @param {string} path */
function readJson(path) {
  const url = new URL(`../${path}`, import.meta.url);
  return existsSync(url) ? JSON.parse(readFileSync(url, "utf8")) : undefined;
}

const { dependencies, devDependencies } = readJson("package.json");
const locked = readJson("package-lock.json")?.packages ?? {};

/** @param {string} name */
function isInstalled(name) {
  const version = readJson(`node_modules/${name}/package.json`)?.version;
  return version !== undefined && version === (locked[`node_modules/${name}`]?.version ?? version);
}

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.error("Installing dependencies and building. The first time, this takes about a minute…");
  // Without scripts, or `prepare` would start a second build. The outer npm's settings are inherited, so
  // those of `npm install --global` and `npm pack --dry-run` are undone. On Windows npm needs a shell.
  const flags =
    "--include=dev --ignore-scripts --no-save --no-audit --no-fund --global=false --dry-run=false";
  const { status } = spawnSync(`npm install ${flags}`, {
    cwd: new URL("..", import.meta.url),
    shell: true,
    stdio: ["ignore", process.stderr, process.stderr],
  });
  process.exitCode = status ?? 1;
}
