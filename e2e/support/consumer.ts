// A project that uses earfield as its users do: installed by npm, and built by Vite with no settings.
import { exec } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import type { Page, Response } from "@playwright/test";
import { projectRoot, type RunningServer, startServer } from "./browser.ts";

const vite = join(projectRoot, "node_modules/vite/bin/vite.js");
/** A user's shell has none of the settings that `npm test` leaves in the environment. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name)),
);

export const run = (command: string, cwd: string): Promise<{ stdout: string; stderr: string }> =>
  promisify(exec)(command, { cwd, env });

/** Packs what has been built, and gives the file's path. */
export async function pack(folder: string): Promise<string> {
  const { stdout } = await run(
    `npm pack --ignore-scripts --json --pack-destination "${folder}"`,
    projectRoot,
  );
  return join(folder, Object.values<{ filename: string }>(JSON.parse(stdout))[0].filename);
}

export async function createProject(folder: string, ...packages: string[]): Promise<void> {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await run(`npm install --prefer-offline --no-audit --no-fund "${packages.join('" "')}"`, folder);
}

export function writeApp(folder: string, code: string): void {
  writeFileSync(join(folder, "main.ts"), code);
  writeFileSync(
    join(folder, "index.html"),
    '<!doctype html><body style="height: 100vh"><script type="module" src="/main.ts"></script>',
  );
}

/** Gives Vite's warnings. */
export const buildApp = async (folder: string): Promise<string> =>
  (await run(`node "${vite}" build`, folder)).stderr;

export const serveApp = (folder: string, mode: "dev" | "preview"): Promise<RunningServer> =>
  startServer([vite, mode, "--host", "127.0.0.1", "--port", "0"], folder);

/** Counts from now on. The function returned gives the gzipped bytes of all that the page has fetched. */
export function countDownloads(page: Page): () => Promise<{ codeBytes: number; headBytes: number }> {
  const responses: Response[] = [];
  // The worker and the worklet come from Blobs, whose text is in the page's own script.
  page.on("response", (response) => response.url().startsWith("http") && responses.push(response));
  return async () => {
    const totals = { codeBytes: 0, headBytes: 0 };
    for (const response of responses.filter((each) => each.ok())) {
      const { length } = gzipSync(await response.body());
      totals[/\/(average|kemar)-[^/]*$/.test(response.url()) ? "headBytes" : "codeBytes"] += length;
    }
    return totals;
  };
}
