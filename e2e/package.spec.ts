import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "@playwright/test";
import { sofaFixture } from "../test-support/sofa-fixture.ts";
import { launchOptions, projectRoot, startServer } from "./support/browser.ts";
import {
  buildApp,
  countDownloads,
  createProject,
  pack,
  run,
  serveApp,
  writeApp,
} from "./support/consumer.ts";
import { button, drop, stored } from "./support/page-actions.ts";
import { readSound } from "./support/sound-files.ts";

const tsc = join(projectRoot, "node_modules/typescript/bin/tsc");
const MAX_CODE_BYTES = 150_000;
const MAX_PACKAGE_BYTES = 13e6;

test.use({
  launchOptions: launchOptions({
    args: ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"],
  }),
});

let scratch = "";
let packed = "";
const folders = {};

function install(name, ...packages) {
  folders[name] = join(scratch, name);
  return createProject(folders[name], ...packages);
}

/** Beside Tone, in the version that the other tests use. */
async function installPacked() {
  const { version } = JSON.parse(readFileSync(join(projectRoot, "node_modules/tone/package.json"), "utf8"));
  packed = await pack(scratch);
  await install("npm pack", packed, `tone@${version}`);
}

/** From a commit of the working tree, which like any clone holds nothing built. */
async function installFromGit() {
  const repository = join(scratch, "repository");
  const left = new Set([".git", "node_modules", "dist", "generated", "test-results"]);
  cpSync(projectRoot, repository, { recursive: true, filter: (path) => !left.has(basename(path)) });
  const identity = "-c user.name=test -c user.email=test@localhost -c commit.gpgsign=false";
  // Compressing the snapshot, and again for npm's clone, would take seconds.
  const init = "git init -q && git config core.compression 0 && git config pack.window 0";
  await run(`${init} && git add -A && git ${identity} commit -q -m snapshot`, repository);
  await install("a git URL", `git+${pathToFileURL(repository)}`);
}

test.beforeAll(async () => {
  test.setTimeout(300_000);
  scratch = mkdtempSync(join(tmpdir(), "earfield-package-"));
  await Promise.all([installPacked(), installFromGit()]);
});

test.afterAll(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));

/** The first example on a page of the manual that imports `name`. */
function example(page, name) {
  const blocks = [...readFileSync(join(projectRoot, page), "utf8").matchAll(/```ts\r?\n(.*?)```/gs)];
  return blocks.map(([, code]) => code).find((code) => code.includes(`from "${name}"`));
}

const readmeExample = () => example("README.md", "earfield/web");

async function expectTypesToPass(folder, settings = "--module nodenext") {
  const flags = `--noEmit --strict --target es2022 ${settings}`;
  const { stdout } = await run(`node "${tsc}" ${flags} main.ts`, folder).catch((failure) => failure);
  expect(stdout).toBe("");
}

/** Runs in the page: meters whatever is connected to a destination, and notes when a click is awaited. */
function meterDestinations() {
  const { connect } = AudioNode.prototype;
  const samples = new Float32Array(32_768);
  let meter: AnalyserNode | undefined;
  AudioNode.prototype.connect = function (target, ...rest) {
    if (target instanceof AudioDestinationNode) {
      meter ??= new AnalyserNode(this.context, { fftSize: samples.length });
      connect.call(this, meter);
    }
    return connect.call(this, target, ...rest);
  };
  document.addEventListener = function (type, ...rest) {
    if (type === "click") globalThis.awaitsClick = true;
    EventTarget.prototype.addEventListener.call(this, type, ...rest);
  };
  globalThis.loudest = 0;
  setInterval(() => {
    meter?.getFloatTimeDomainData(samples);
    globalThis.loudest = samples.reduce((most, sample) => Math.max(most, sample), globalThis.loudest);
  }, 50);
}

async function expectExampleToSound(page, folder, mode) {
  const server = await serveApp(folder, mode);
  const requests = [];
  const errors = [];
  page.on("request", (request) => requests.push(request.url()));
  page.on("pageerror", (error) => errors.push(error.message));
  try {
    await page.addInitScript(meterDestinations);
    await page.goto(server.url);
    // An example may listen for its click only once its engine is ready.
    await page.waitForFunction(() => globalThis.awaitsClick, undefined, { timeout: 60_000 });
    await page.mouse.click(50, 50);
    await page.waitForFunction(() => globalThis.loudest > 0.001, undefined, { timeout: 60_000 });
  } finally {
    await server.stop();
  }
  expect(errors).toEqual([]);
  expect(requests.filter((url) => /h5wasm|hdf5/i.test(url))).toEqual([]);
}

for (const source of ["npm pack", "a git URL"]) {
  test.describe(`installed from ${source}`, () => {
    test("the command designs the same filters as the checkout's, and renders", async () => {
      const folder = folders[source];
      await run("npm exec --no -- earfield design desktop -o f.wav", folder);
      await run(`node "${join(projectRoot, "dist/cli/main.js")}" design desktop -o expected.wav`, folder);
      const filters = readFileSync(join(folder, "f.wav"));
      expect(filters.toString("latin1", 8, 12)).toBe("WAVE");
      expect(filters.equals(readFileSync(join(folder, "expected.wav")))).toBe(true);
      const command = "node node_modules/earfield/dist/cli/main.js";
      await run(`${command} render desktop f.wav out.wav --layout FL,FR,BL,BR`, folder);
      const channels = await readSound(join(folder, "out.wav"));
      expect(channels.map((samples) => samples.some(Boolean))).toEqual([true, true]);
    });

    test("the app, its heads, its SOFA reader and its camera need no other host", async ({ page }) => {
      const server = await startServer(
        ["node_modules/earfield/dist/cli/main.js", "serve", "--port", "0", "--no-udp"],
        folders[source],
      );
      const strays = [];
      page.context().on("request", (request) => {
        if (/^http/.test(request.url()) && !request.url().startsWith(server.url)) strays.push(request.url());
      });
      try {
        await page.goto(server.url);
        await button(page, "Follow my head").click();
        await expect(page.locator(".tracker-status")).toContainText("sees no face", { timeout: 60_000 });
        await drop(page, "me.sofa", await sofaFixture());
        await expect.poll(() => stored(page, "ownHeadFile"), { timeout: 60_000 }).toContain("me.sofa");
        await expect(page.getByRole("alert")).toHaveCount(0);
        expect(strays).toEqual([]);
      } finally {
        await server.stop();
      }
    });
  });
}

test("the README's example sounds in a built Vite app, from at most 150 kB of code", async ({ page }) => {
  writeApp(folders["npm pack"], readmeExample());
  await buildApp(folders["npm pack"]);
  const downloads = countDownloads(page);
  await expectExampleToSound(page, folders["npm pack"], "preview");
  const { codeBytes, headBytes } = await downloads();
  expect(codeBytes).toBeLessThanOrEqual(MAX_CODE_BYTES);
  expect(headBytes).toBeGreaterThan(0);
});

test("with no optional peer, the README's example type-checks, builds, and sounds in development", async ({
  page,
}) => {
  const folder = folders["a git URL"];
  writeApp(folder, readmeExample());
  await expectTypesToPass(folder);
  await buildApp(folder);
  await expectExampleToSound(page, folder, "dev");
});

test("a web developer follows the manual's Tone.js example, and hears it", async ({ page }) => {
  const folder = folders["npm pack"];
  writeApp(folder, example("docs/guides/web.md", "tone"));
  // As in Vite's TypeScript template. The declarations that Tone brings do not pass by themselves.
  await expectTypesToPass(folder, "--module esnext --moduleResolution bundler --skipLibCheck");
  await buildApp(folder);
  await expectExampleToSound(page, folder, "preview");
});

test("the package is at most 13 MB", () => {
  expect(statSync(packed).size).toBeLessThanOrEqual(MAX_PACKAGE_BYTES);
});

test("the rig's JSON Schema can be found through the package, and beside its app", () => {
  const { resolve } = createRequire(join(folders["npm pack"], "main.ts"));
  const schema = resolve("earfield/rig.schema.json");
  const committed = readFileSync(join(projectRoot, "rig.schema.json"), "utf8");
  for (const path of [schema, join(schema, "../dist/app/rig.schema.json")])
    expect(readFileSync(path, "utf8")).toBe(committed);
});

test("the package carries the KEMAR's credit, and brings no tests and no optional peers", () => {
  const modules = join(folders["a git URL"], "node_modules");
  expect(readFileSync(join(modules, "earfield/hrtf-data/README.md"), "utf8")).toMatch(/Gardner/);
  expect(
    readdirSync(join(modules, "earfield"), { recursive: true }).filter((path) => /\.test\./.test(path)),
  ).toEqual([]);
  expect(["tone", "standardized-audio-context"].filter((name) => existsSync(join(modules, name)))).toEqual(
    [],
  );
});
