// Runs the tests in lanes, side by side. With --long, it runs the two slow lanes that `npm test` has no time for.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { setPriority } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import installChromiumIfMissing, { chromiumPath } from "../e2e/support/browser-launch.ts";

const root = join(import.meta.dirname, "..");
const VITEST = "node_modules/vitest/vitest.mjs";
const PLAYWRIGHT = "node_modules/@playwright/test/cli.js";
/** Enough for sound to go first, and not so much that the other lanes' waits run out. */
const BACKGROUND_NICENESS = 5;

async function runInFront(...args: string[]): Promise<boolean> {
  const [code] = await once(spawn(process.execPath, args, { cwd: root, stdio: "inherit" }), "close");
  return code === 0;
}

/** Settings under which a browser stays as nice as the lane that starts it. */
function backgroundEnv(): NodeJS.ProcessEnv {
  if (!existsSync("/proc/self/autogroup")) return process.env;
  const wrapper = join(root, "e2e/support/background-chromium.sh");
  return { ...process.env, EARFIELD_CHROMIUM: wrapper, EARFIELD_BACKGROUND_CHROMIUM: chromiumPath() };
}

/** Its report is printed in one piece, when it ends. */
async function runBehind(...args: string[]): Promise<boolean> {
  const child = spawn(process.execPath, args, {
    cwd: root,
    env: backgroundEnv(),
    stdio: ["ignore", "pipe", "pipe"],
  });
  try {
    if (child.pid) setPriority(child.pid, BACKGROUND_NICENESS);
  } catch {
    // This process is nicer than that already.
  }
  const [report, errors, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  process.stdout.write(report + errors);
  return code === 0;
}

/** The first lane mostly waits for sound to play, so the others have a core to compute on. */
const runUsual = (): Promise<boolean>[] => [
  runInFront(PLAYWRIGHT, "test", "--project=real-time", "--workers=2"),
  runBehind(VITEST, "run"),
  runBehind(PLAYWRIGHT, "test", "--project=brief"),
];

const runLong = (): Promise<boolean>[] => [
  runInFront(PLAYWRIGHT, "test", "--project=offline", "--workers=2"),
  runBehind(PLAYWRIGHT, "test", "--project=package"),
];

installChromiumIfMissing();
// The build is fresh: see vitest.config.ts.
process.env.EARFIELD_TEST_BUILT = "1";
const passed = await Promise.all(process.argv.includes("--long") ? runLong() : runUsual());
if (passed.includes(false)) {
  console.error("Some tests failed: see the reports above.");
  process.exitCode = 1;
}
