import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "vite";
import { embedHeads } from "../hrtf-data/embed.ts";
import { embedRiseData } from "../rise-data/embed.ts";
import { embedFaceModel, FACE_MODEL_FOLDER, FACE_MODEL_LICENCE } from "./embed-face-model.ts";
import { embedThreads } from "./embed-threads.ts";
import { largeFiles } from "./large-files-plugin.ts";
import { unlessFresh } from "./unless-fresh.ts";

const root = join(import.meta.dirname, "..");

/** Makes `target` hold what `source` holds, file by file, so that a running server never finds it empty. */
function moveInto(source: string, target: string, keep: readonly string[] = []): void {
  mkdirSync(target, { recursive: true });
  const entries = readdirSync(source, { withFileTypes: true });
  for (const entry of entries) {
    const move = entry.isDirectory() ? moveInto : renameSync;
    move(join(source, entry.name), join(target, entry.name));
  }
  const wanted = new Set([...keep, ...entries.map((entry) => entry.name)]);
  for (const name of readdirSync(target)) {
    if (!wanted.has(name)) rmSync(join(target, name), { recursive: true, force: true });
  }
}

async function runNode(failure: string, ...args: string[]): Promise<void> {
  const [code] = await once(spawn(process.execPath, args, { cwd: root, stdio: "inherit" }), "close");
  if (code !== 0) throw new Error(failure);
}

async function buildLibrary(outDir: string): Promise<void> {
  const compiler = join(root, "node_modules/typescript/bin/tsc");
  await runNode("The library did not compile.", compiler, "-p", "tsconfig.build.json", "--outDir", outDir);
  chmodSync(join(outDir, "cli/main.js"), 0o755);
  cpSync(FACE_MODEL_FOLDER, join(outDir, "generated/face-model"), { recursive: true });
}

async function buildApp(outDir: string): Promise<void> {
  await build({
    root: join(root, "demo"),
    configFile: join(root, "demo/vite.config.ts"),
    logLevel: "warn",
    plugins: [largeFiles(join(root, "dist"), outDir)],
    build: { outDir, emptyOutDir: true },
  });
  cpSync(FACE_MODEL_LICENCE, join(outDir, "face-model-licence.txt"));
  cpSync(join(root, "rig.schema.json"), join(outDir, "rig.schema.json"));
}

async function buildDist(withApp: boolean): Promise<void> {
  // On the same volume as dist, so that files move by renaming.
  const scratch = mkdtempSync(join(root, "node_modules/.earfield-build-"));
  try {
    await buildLibrary(join(scratch, "library"));
    moveInto(join(scratch, "library"), join(root, "dist"), ["app"]);
    if (withApp) {
      await buildApp(join(scratch, "app"));
      moveInto(join(scratch, "app"), join(root, "dist/app"));
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function generate(): Promise<void> {
  // Merely loading the AssemblyScript compiler takes longer than the rest of the build.
  await unlessFresh(
    ["src/dsp/kernels", "scripts/build-kernels.js", "node_modules/assemblyscript/package.json"].map((path) =>
      join(root, path),
    ),
    join(root, "src/generated/kernels.ts"),
    () => runNode("The kernels did not compile.", "scripts/build-kernels.js"),
  );
  await embedHeads();
  await embedRiseData();
  await embedThreads();
  await embedFaceModel();
}

/** All that the build reads, but for what it writes itself. */
const sources = [
  ...readdirSync(join(root, "src")).flatMap((name) => (name.startsWith("generated") ? [] : `src/${name}`)),
  ...["demo", "worklets", "hrtf-data", "rise-data", "scripts", "rig.schema.json"],
  ...["package.json", "package-lock.json", "tsconfig.json", "tsconfig.build.json"],
  // npm's record of what is installed, which may lag behind the lock file.
  "node_modules/.package-lock.json",
].map((path) => join(root, path));

// npm builds twice for a git URL, and again before every start and test.
const generated = join(root, "src/generated");
await unlessFresh(sources, generated, generate);
if (process.argv.includes("--library-only")) await buildDist(false);
else if (!process.argv.includes("--generate-only")) {
  await unlessFresh([...sources, generated], join(root, "dist"), () => buildDist(true));
}
