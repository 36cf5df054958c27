import { defineConfig } from "@playwright/test";
import { launchOptions } from "./e2e/support/browser-launch.ts";

// Set once and inherited by the workers, so that runs side by side keep out of each other's files.
process.env.EARFIELD_TEST_RUN ??= String(process.pid);

export default defineConfig({
  testDir: "e2e",
  testMatch: "**/*.spec.ts",
  outputDir: `test-results/${process.env.EARFIELD_TEST_RUN}`,
  preserveOutput: "failures-only",
  globalSetup: "./e2e/support/browser-launch.ts",
  // Real-time audio needs the processor to itself.
  workers: 1,
  timeout: 90_000,
  expect: { timeout: 15_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: { launchOptions: launchOptions() },
});
