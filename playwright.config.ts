import { defineConfig } from "@playwright/test";
import { launchOptions } from "./e2e/support/browser-launch.ts";

// Set once and inherited by the workers, so that runs side by side keep out of each other's files.
process.env.EARFIELD_TEST_RUN ??= String(process.pid);

const specs = (...names: string[]): string[] => names.map((name) => `**/${name}.spec.ts`);
/** Specs that a busy processor can only slow down. Any other is taken to depend on the clock. */
const OFFLINE = specs(
  "accessibility",
  "analysis",
  "app",
  "cup",
  "failures",
  "localisation",
  "neighbours",
  "rigs",
);
/** More of those, with tests so brief that they keep their time limits even behind the real-time ones. */
const BRIEF = specs("engine", "export", "firefox", "lateness", "researcher", "tune", "two-listeners");
const PACKAGE = "**/package.spec.ts";

export default defineConfig({
  testDir: "e2e",
  testMatch: "**/*.spec.ts",
  outputDir: `test-results/${process.env.EARFIELD_TEST_RUN}`,
  preserveOutput: "failures-only",
  globalSetup: "./e2e/support/browser-launch.ts",
  // scripts/test.ts runs the projects side by side.
  projects: [
    { name: "real-time", testIgnore: [...OFFLINE, ...BRIEF, PACKAGE] },
    { name: "offline", testMatch: OFFLINE },
    { name: "package", testMatch: PACKAGE },
    { name: "brief", testMatch: BRIEF },
  ],
  // Already JavaScript, and megabytes of it.
  build: { external: ["**/dist/**"] },
  workers: 1,
  timeout: 90_000,
  expect: { timeout: 15_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: { launchOptions: launchOptions(), reducedMotion: "reduce" },
});
