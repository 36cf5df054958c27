import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { defineConfig } from "vitest/config";
import { BUILT_MODULES, builtLibrary } from "./scripts/built-library-plugin.ts";

const FOLDERS = ["src", "demo", "docs", "hrtf-data", "releases", "scripts"];
/** Signs that a test replaces or reloads a module, which Vitest can do only to those that it compiles. */
const CHANGES_MODULES = /\bvi\s*\.(mock|doMock|resetModules)\b/;
/** Signs that a test replaces a global or the environment, which others would then see. */
const CHANGES_ITS_WORLD =
  /\bvi\s*\.(stubGlobal|stubEnv)\b|process\.(env|chdir)\b(?!\.EARFIELD_FUZZ_RUNS)|globalThis|\bwebmidi\b/;

const files = FOLDERS.flatMap((folder) =>
  readdirSync(join(import.meta.dirname, folder), { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".test.ts"))
    .map((path) => `${folder}/${path.replaceAll(sep, "/")}`),
);
const showing = (sign: RegExp): string[] =>
  files.filter((path) => sign.test(readFileSync(join(import.meta.dirname, path), "utf8")));
const [reloading, isolated] = [showing(CHANGES_MODULES), showing(CHANGES_ITS_WORLD)];

// `npm test` sets this, having just built. Vitest by itself tests the sources as they are.
const plugins = process.env.EARFIELD_TEST_BUILT ? [builtLibrary()] : [];
const common = {
  testTimeout: 60_000,
  hookTimeout: 60_000,
  server: { deps: { external: [BUILT_MODULES] } },
};

export default defineConfig({
  test: {
    projects: [
      // The rest share a process, so that the library is loaded and optimised once, not for every file.
      {
        plugins,
        test: {
          ...common,
          name: "shared",
          include: FOLDERS.map((folder) => `${folder}/**/*.test.ts`),
          exclude: [...isolated, ...reloading],
          isolate: false,
        },
      },
      { plugins, test: { ...common, name: "isolated", include: isolated, exclude: reloading } },
      { test: { ...common, name: "reloading", include: reloading } },
    ],
  },
});
