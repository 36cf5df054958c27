import { exec } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "@playwright/test";
import { projectRoot, startServer } from "./support/browser.ts";

const vite = join(projectRoot, "node_modules/vite/bin/vite.js");
const tsc = join(projectRoot, "node_modules/typescript/bin/tsc");
// A user's shell has none of the settings that `npm test` leaves in the environment.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name)),
);
const run = (command, cwd) => promisify(exec)(command, { cwd, env });

let scratch = "";
const folders = {};

async function install(name, source) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await run(`npm install --prefer-offline --no-audit --no-fund "${source}"`, folder);
  folders[name] = folder;
}

async function installPacked() {
  const { stdout } = await run(
    `npm pack --ignore-scripts --json --pack-destination "${scratch}"`,
    projectRoot,
  );
  await install("npm pack", join(scratch, Object.values(JSON.parse(stdout))[0].filename));
}

/** From a commit of the working tree, which like any clone holds nothing built. */
async function installFromGit() {
  const repository = join(scratch, "repository");
  const left = new Set([".git", "node_modules", "dist", "generated", "test-results"]);
  cpSync(projectRoot, repository, { recursive: true, filter: (path) => !left.has(basename(path)) });
  const identity = "-c user.name=test -c user.email=test@localhost -c commit.gpgsign=false";
  await run(`git init -q && git add -A && git ${identity} commit -q -m snapshot`, repository);
  await install("a git URL", `git+${pathToFileURL(repository)}`);
}

test.beforeAll(async () => {
  test.setTimeout(300_000);
  scratch = mkdtempSync(join(tmpdir(), "earfield-package-"));
  await Promise.all([installPacked(), installFromGit()]);
});

test.afterAll(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));

function writeReadmeApp(folder) {
  const readme = readFileSync(join(projectRoot, "README.md"), "utf8");
  const blocks = [...readme.matchAll(/```ts\r?\n(.*?)```/gs)].map(([, code]) => code);
  writeFileSync(
    join(folder, "main.ts"),
    blocks.find((code) => code.includes('"earfield/web"')),
  );
  writeFileSync(
    join(folder, "index.html"),
    '<!doctype html><body style="height: 100vh"><script type="module" src="/main.ts"></script>',
  );
}

/** Runs in the page: meters whatever is connected to a destination. */
function meterDestinations() {
  const { connect } = AudioNode.prototype;
  const samples = new Float32Array(2048);
  let meter: AnalyserNode | undefined;
  AudioNode.prototype.connect = function (target, ...rest) {
    if (target instanceof AudioDestinationNode) {
      meter ??= new AnalyserNode(this.context);
      connect.call(this, meter);
    }
    return connect.call(this, target, ...rest);
  };
  globalThis.loudest = 0;
  setInterval(() => {
    meter?.getFloatTimeDomainData(samples);
    globalThis.loudest = Math.max(globalThis.loudest, ...samples);
  }, 20);
}

async function expectExampleToSound(page, folder, mode) {
  const server = await startServer([vite, mode, "--host", "127.0.0.1", "--port", "0"], folder);
  const requests = [];
  const errors = [];
  page.on("request", (request) => requests.push(request.url()));
  page.on("pageerror", (error) => errors.push(error.message));
  try {
    await page.addInitScript(meterDestinations);
    await page.goto(server.url);
    await expect(async () => {
      await page.mouse.click(50, 50);
      await expect
        .poll(() => page.evaluate(() => globalThis.loudest), { timeout: 2000 })
        .toBeGreaterThan(0.001);
    }).toPass({ timeout: 40_000 });
  } finally {
    await server.stop();
  }
  expect(errors).toEqual([]);
  expect(requests.filter((url) => /h5wasm|hdf5/i.test(url))).toEqual([]);
}

for (const source of ["npm pack", "a git URL"]) {
  test.describe(`installed from ${source}`, () => {
    test("the command designs the same filters as the checkout's", async () => {
      const folder = folders[source];
      await run("npm exec --no -- earfield design desktop -o f.wav", folder);
      await run(`node "${join(projectRoot, "dist/cli/main.js")}" design desktop -o expected.wav`, folder);
      const filters = readFileSync(join(folder, "f.wav"));
      expect(filters.toString("latin1", 8, 12)).toBe("WAVE");
      expect(filters.equals(readFileSync(join(folder, "expected.wav")))).toBe(true);
    });

    test("the command serves the app", async ({ page }) => {
      const server = await startServer(
        ["node_modules/earfield/dist/cli/main.js", "serve", "--port", "0", "--no-udp"],
        folders[source],
      );
      try {
        await page.goto(server.url);
        await expect(page.getByRole("button", { name: /play/i }).first()).toBeVisible();
      } finally {
        await server.stop();
      }
    });

    test("the README's example sounds in a built Vite app", async ({ page }) => {
      writeReadmeApp(folders[source]);
      await run(`node "${vite}" build`, folders[source]);
      await expectExampleToSound(page, folders[source], "preview");
    });
  });
}

test("the README's example sounds under Vite's development server", async ({ page }) => {
  writeReadmeApp(folders["npm pack"]);
  await expectExampleToSound(page, folders["npm pack"], "dev");
});

test("the README's example passes strict type checking against the package", async () => {
  writeReadmeApp(folders["npm pack"]);
  const flags = "--noEmit --strict --module nodenext --target es2022";
  const { stdout } = await run(`node "${tsc}" ${flags} main.ts`, folders["npm pack"]).catch(
    (failure) => failure,
  );
  expect(stdout).toBe("");
});

test("the package carries the KEMAR's credit, and brings no tests and no optional peers", () => {
  const modules = join(folders["npm pack"], "node_modules");
  expect(readFileSync(join(modules, "earfield/hrtf-data/README.md"), "utf8")).toMatch(/Gardner/);
  expect(
    readdirSync(join(modules, "earfield"), { recursive: true }).filter((path) => /\.test\./.test(path)),
  ).toEqual([]);
  expect(["tone", "standardized-audio-context"].filter((name) => existsSync(join(modules, name)))).toEqual(
    [],
  );
});
