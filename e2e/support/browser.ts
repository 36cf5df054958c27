import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import { build } from "vite";

export { chromiumPath, launchOptions } from "./browser-launch.ts";

export const projectRoot = join(import.meta.dirname, "../..");
export const builtCommand = join(projectRoot, "dist/cli/main.js");

export interface RunningServer {
  url: string;
  /** The first UDP port that it printed, or NaN. */
  udpPort: number;
  stop(): Promise<void>;
}

/** Runs a Node script until it prints a loopback address. By default that is the built `earfield serve`. */
export function startServer(
  args = [builtCommand, "serve", "--port", "0", "--udp", "0"],
  cwd = projectRoot,
): Promise<RunningServer> {
  const env = { ...process.env, FORCE_COLOR: undefined, NO_COLOR: "1" };
  const child = spawn(process.execPath, args, { cwd, env });
  const closed = once(child, "close");
  const stop = async () => {
    child.kill();
    await closed;
  };
  return new Promise((resolve, reject) => {
    let printed = "";
    const read = (chunk: Buffer) => {
      printed += chunk;
      const url = printed.match(/http:\/\/127\.0\.0\.1:\d+\//)?.[0];
      if (url) resolve({ url, udpPort: Number(printed.match(/, UDP (\d+)/)?.[1]), stop });
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    closed.then(() => reject(new Error(`The server ended early:\n${printed}`)), reject);
  });
}

let bundled: Promise<Map<string, string>> | undefined;

async function bundleLibrary(): Promise<Map<string, string>> {
  const entry = {
    index: "dist/index.js",
    web: "dist/web.js",
    tracking: "dist/tracking.js",
    tone: "node_modules/tone/build/esm/index.js",
    wrapped: "node_modules/standardized-audio-context/build/es2019/module.js",
  };
  const [{ output }] = (await build({
    root: projectRoot,
    configFile: false,
    logLevel: "error",
    build: {
      write: false,
      minify: false,
      lib: { entry, formats: ["es"], fileName: (_, name) => `${name}.js` },
    },
  })) as { output: { fileName: string; code: string }[] }[];
  return new Map(output.map((file) => [`/${file.fileName}`, file.code]));
}

/** By path: the built library's entries, Tone and standardized-audio-context, as a browser can import them. */
export function libraryFiles(): Promise<Map<string, string>> {
  bundled ??= bundleLibrary();
  return bundled;
}

/**
 * Opens a blank page whose `earfield` global holds the built library, all entry points together.
 * The page can also import "/tone.js" and "/wrapped.js" (standardized-audio-context). No server runs.
 */
export async function openLibraryPage(page: Page, headers: Record<string, string> = {}): Promise<void> {
  const files = await libraryFiles();
  await page.route("http://localhost/**", (route) => {
    const { pathname } = new URL(route.request().url());
    if (pathname === "/")
      return route.fulfill({ contentType: "text/html", headers, body: "<!doctype html>" });
    const body = files.get(pathname);
    return route.fulfill(body === undefined ? { status: 404 } : { contentType: "text/javascript", body });
  });
  await page.goto("http://localhost/");
  await page.evaluate(async () => {
    const entries = await Promise.all(["/index.js", "/web.js", "/tracking.js"].map((path) => import(path)));
    Object.assign(globalThis, { earfield: Object.assign({}, ...entries) });
  });
}
