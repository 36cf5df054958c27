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

/** Embeds the audio thread's and the workers' code as strings, so that users copy no files. */
export async function embedThreads(): Promise<void> {
  const [worklet, worker, playerWorker] = await Promise.all([
    bundle("worklets/engine-processor.ts"),
    bundle("src/engine/design-worker.ts"),
    bundle("src/engine/player-worker.ts"),
  ]);
  const folder = join(root, "src/generated");
  const draft = join(folder, `threads.${process.pid}.tmp`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    draft,
    `// Written by scripts/embed-threads.ts.
export const WORKLET_SOURCE: string = ${JSON.stringify(worklet)};
export const WORKER_SOURCE: string = ${JSON.stringify(worker)};
export const PLAYER_WORKER_SOURCE: string = ${JSON.stringify(playerWorker)};
`,
  );
  renameSync(draft, join(folder, "threads.ts"));
}
