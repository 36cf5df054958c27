import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "vite";

const root = join(import.meta.dirname, "..");

/** One IIFE, because standardized-audio-context wraps a worklet's text in a function. */
export async function bundle(entry: string): Promise<string> {
  const result = await build({
    root,
    configFile: false,
    publicDir: false,
    logLevel: "warn",
    build: { write: false, target: "es2022", lib: { entry, formats: ["iife"], name: "earfield" } },
  });
  const files = [result].flat().flatMap((built) => ("output" in built ? built.output : []));
  if (files.length !== 1 || files[0].type !== "chunk") throw new Error(`${entry} must bundle to one script.`);
  return files[0].code;
}

function writeScripts(name: string, scripts: Record<string, string>): void {
  const folder = join(root, "src/generated");
  const draft = join(folder, `${name}.${process.pid}.tmp`);
  const lines = Object.entries(scripts).map(
    ([key, code]) => `export const ${key}: string = ${JSON.stringify(code)};\n`,
  );
  mkdirSync(folder, { recursive: true });
  writeFileSync(draft, `// Written by scripts/embed-threads.ts.\n${lines.join("")}`);
  renameSync(draft, join(folder, name));
}

/** Embeds the audio thread's and the workers' code as strings, so that users copy no files. */
export async function embedThreads(): Promise<void> {
  const [WORKLET_SOURCE, WORKER_SOURCE, PLAYER_WORKER_SOURCE, SOLVER_WORKER_SOURCE] = await Promise.all([
    bundle("worklets/engine-processor.ts"),
    bundle("src/engine/design-worker.ts"),
    bundle("src/engine/player/player-worker.ts"),
    bundle("src/load/cups/solver-worker.ts"),
  ]);
  writeScripts("threads.ts", { WORKLET_SOURCE, WORKER_SOURCE, PLAYER_WORKER_SOURCE });
  // On its own, so that only a page with a new cup to solve downloads it.
  writeScripts("solver-thread.ts", { SOLVER_WORKER_SOURCE });
}
