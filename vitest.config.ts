import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { defineConfig } from "vitest/config";

const FOLDERS = ["src", "demo", "docs", "hrtf-data", "releases", "scripts"];
/** Signs that a test replaces a module, a global or the environment, which others would then see. */
const CHANGES_ITS_WORLD =
  /\bvi\s*\.(mock|doMock|resetModules|stubGlobal|stubEnv)\b|process\.(env|chdir)\b|globalThis|\bwebmidi\b/;

const isolated = FOLDERS.flatMap((folder) =>
  readdirSync(join(import.meta.dirname, folder), { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".test.ts"))
    .map((path) => `${folder}/${path.replaceAll(sep, "/")}`),
).filter((path) => CHANGES_ITS_WORLD.test(readFileSync(join(import.meta.dirname, path), "utf8")));

const limits = { testTimeout: 60_000, hookTimeout: 60_000 };

export default defineConfig({
  test: {
    projects: [
      // The rest share a process, so that the library is loaded and optimised once, not for every file.
      {
        test: {
          ...limits,
          name: "shared",
          include: FOLDERS.map((folder) => `${folder}/**/*.test.ts`),
          exclude: isolated,
          isolate: false,
        },
      },
      { test: { ...limits, name: "isolated", include: isolated } },
    ],
  },
});
