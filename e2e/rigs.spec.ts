// Everything here runs from a plain static host, under a sub-path.
import { execFile } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "@playwright/test";
import { unzipSync } from "fflate";
import Papa from "papaparse";
import { sofaFixture } from "../test-support/sofa-fixture.ts";
import { unfold } from "./support/app.ts";
import { builtCommand, launchOptions, projectRoot } from "./support/browser.ts";
import { button, download, drop, fragmentOf, openView, setUp, stored } from "./support/page-actions.ts";
import { type StaticHost, startStaticHost } from "./support/static-host.ts";

/** As the released app wrote it, with the head "me.sofa" in IndexedDB. */
const RELEASED = JSON.parse(readFileSync(join(import.meta.dirname, "support/stored-by-0.1.0.json"), "utf8"));
const MARKUP = `<img src=x onerror=alert(1)>'&amp;"`;
const FORMULAS = [`=1+1${MARKUP}`, "+1", "-1", "@SUM(A1)", "\t=1", "\r=1"];

const earfield = (...words) => promisify(execFile)(process.execPath, [builtCommand, ...words]);
const keptNames = (page) => page.getByRole("list", { name: "Your rigs" }).locator(".rig-name");

test.use({
  launchOptions: launchOptions({
    args: [
      "--use-fake-device-for-media-stream",
      "--use-fake-ui-for-media-stream",
      "--enable-unsafe-swiftshader",
    ],
  }),
});

let host: StaticHost;
let faults: string[];
test.beforeAll(async () => {
  host = await startStaticHost();
});
test.afterAll(() => host?.stop());
test.beforeEach(({ context }) => {
  faults = [];
  context.on("weberror", (fault) => faults.push(fault.error().message));
  context.on("request", (request) => {
    if (/^(http|ws)/.test(request.url()) && !request.url().startsWith(host.url)) faults.push(request.url());
  });
  context.on("page", (page) => page.on("websocket", (socket) => faults.push(socket.url())));
});
test.afterEach(() => expect([...faults, ...host.log.filter((line) => !line.startsWith("200"))]).toEqual([]));

test("no preset, link or other tab loses a rig, and one travels by link and by file", async ({
  page,
  context,
}) => {
  await page.goto(host.url);
  await page.getByRole("textbox", { name: "Spacing" }).fill("33");
  await page.keyboard.press("Enter");
  await setUp(page).selectOption("laptop");
  await setUp(page).selectOption("stereo");
  await expect(keptNames(page)).toHaveText(["My set-up"]);
  await keptNames(page).click();
  await expect(page.getByRole("textbox", { name: "Spacing" })).toHaveValue("33");
  await page.getByRole("textbox", { name: "Name this rig" }).fill("Büro desk");
  await button(page, "Keep").click();
  const mine = await stored(page, "rig");

  const file = await download(page, "Save as a file");
  expect(file.name).toBe("büro-desk.json");
  const inspected = earfield("response", file.path, "--frequencies", "1000");

  await page.evaluate(() => {
    navigator.clipboard.writeText = () => Promise.reject(new DOMException("", "NotAllowedError"));
  });
  await button(page, "Copy a link").click();
  const link = await page.getByRole("textbox", { name: "Link to this rig" }).inputValue();
  expect(link.startsWith(`${host.url}#rig=1.`)).toBe(true);

  await test.step("a second tab opens a link that names files elsewhere, and the first follows", async () => {
    const other = await context.newPage();
    const theirs = { name: "Theirs", speakers: [{ azimuth: 9 }, { azimuth: -9 }], measured: "/room.sofa" };
    await other.goto(`${host.url}#about&${fragmentOf({ ...theirs, listeners: [{ head: "/head.sofa" }] })}`);
    await expect(setUp(page)).toContainText("Theirs");
    await expect(other).toHaveURL(`${host.url}#about`);
    await expect(other).toHaveTitle(/How it works/);
    await other.close();
  });

  await test.step("pasted into an open tab, a link stops the sound and a bad one changes nothing", async () => {
    await openView(page, "outputs");
    await button(page, "Play").click();
    await page.goto(link.slice(0, -9));
    await expect(page.getByRole("alert")).toContainText(/nothing has changed.*cut short/);
    await expect(button(page, "Stop")).toBeVisible();
    await page.goto(link);
    await expect(keptNames(page)).toHaveText(["Theirs", "Büro desk", "My set-up"]);
    await expect(button(page, "Play")).toBeVisible();
    await expect(page).toHaveURL(`${host.url}#outputs`);
    await expect(page).toHaveTitle(/Outputs/);
    expect(await stored(page, "rig")).toEqual(mine);
  });
  expect(JSON.parse((await inspected).stdout).plant[0][0]).toHaveLength(2);
});

test("what the released app stored opens whole, and plays, tunes, exports and tracks from here", async ({
  page,
}) => {
  const head = [...(await sofaFixture())];
  await page.route(`${host.url}blank`, (route) => route.fulfill({ contentType: "text/html", body: "" }));
  await page.goto(`${host.url}blank`);
  await page.evaluate(
    async ([topics, bytes]) => {
      for (const [key, value] of Object.entries(topics)) localStorage.setItem(key, JSON.stringify(value));
      const opening = indexedDB.open("earfield", 1);
      opening.onupgradeneeded = () =>
        opening.result.createObjectStore("files").put(Uint8Array.from(bytes), "me.sofa");
      await new Promise((resolve) => opening.addEventListener("success", resolve));
    },
    [RELEASED, head],
  );
  await page.unrouteAll();
  await page.goto(`${host.url}#analysis`);
  await expect(page.getByRole("region", { name: "Who listened" })).toContainText("me.sofa");
  await expect(page.getByRole("combobox", { name: "Who listens" })).toContainText("friend.sofa");
  await openView(page, "test");
  await expect(page.getByRole("row", { name: "My desk" })).toContainText("1 (1)");
  await expect(button(page, "Remove My desk")).toBeVisible();
  await openView(page, "listen");
  await unfold(page, "Tracker", "Output");
  await expect(page.getByRole("textbox", { name: "Spacing" })).toHaveValue(/^11/);
  await expect(page.getByRole("slider", { name: "Volume" })).toHaveValue("30");
  const output = page.getByRole("combobox", { name: "Play through" });
  await expect(output).toHaveValue(RELEASED["earfield.outputDevice"].value);
  await expect(page.getByRole("combobox", { name: "MIDI device" })).toHaveValue("learnt");
  for (const [key, { value }] of Object.entries(RELEASED)) {
    expect(await stored(page, key.replace("earfield.", ""))).toEqual(value);
  }
  // Written again, the settings still hold the learnt mapping.
  await page.getByRole("combobox", { name: "Tracker" }).selectOption("camera");
  expect(await stored(page, "tracking.0")).toEqual({
    ...RELEASED["earfield.tracking.0"].value,
    kind: "camera",
  });

  await output.selectOption("");
  await button(page, "Play").click();
  await expect(button(page, "Stop")).toBeVisible();
  await openView(page, "tune");
  await button(page, "Start tuning").click();
  await expect(button(page, "1 is quieter")).toBeEnabled();
  await openView(page, "export");
  await page.getByRole("radio", { name: /^Plain filter/ }).check();
  expect(Object.keys(unzipSync((await download(page, "Download the zip")).bytes)).join()).toMatch(/\.wav/);

  await test.step("a new head of the same name spares the one that the listening test uses", async () => {
    await drop(page, "me.sofa", await sofaFixture({}, { Title: "Another" }));
    await expect.poll(() => stored(page, "ownHeadFile")).toBe("2-me.sofa");
    await openView(page, "test");
    await button(page, "Start the test").click();
    await expect(button(page, "Play the sound")).toBeVisible();
  });

  await openView(page, "listen");
  await button(page, "Follow my head").click();
  await expect(page.locator(".tracker-status")).toContainText("sees no face", { timeout: 40_000 });
  await expect(page.getByRole("alert")).toHaveCount(0);
  const files = readdirSync(join(projectRoot, "dist/app"), { recursive: true });
  expect(files.filter((path) => /hdf5_util|kemar/.test(path))).toHaveLength(2);
});

test("names that hold markup or a formula stay text in every view, report and CSV", async ({
  page,
}, info) => {
  const [name, headName] = [FORMULAS[0], `${MARKUP.replaceAll(/["<>]/g, "")}<img src=y>.sofa`];
  const [[runKey, run]] = Object.entries(RELEASED).filter(([key]) => key.includes(".run."));
  const conditions = FORMULAS.map((formula) => ({ name: formula, rig: "headphones" }));
  const trials = conditions.map((_, condition) => ({ ...run.value.trials[0], condition }));
  const value = { ...run.value, conditions, trials, answers: trials.map(() => run.value.answers[0]) };
  await page.addInitScript(
    ([key, text]) => location.host && localStorage.setItem(key, text),
    [runKey, JSON.stringify({ version: 1, value })],
  );
  const rig = { name, speakers: [{ azimuth: 20 }, { azimuth: -20 }] };
  const head = await sofaFixture({}, { Title: MARKUP, ListenerShortName: MARKUP, DatabaseName: MARKUP });
  const [rigPath, reportPath] = ["rig.json", "report.html"].map((file) => info.outputPath(file));
  writeFileSync(info.outputPath(headName), head);
  writeFileSync(rigPath, JSON.stringify({ ...rig, listeners: [{ head: headName }] }));
  const analysed = earfield("analyze", rigPath, "--html", reportPath);

  await page.goto(host.url);
  await expect(setUp(page)).toBeVisible();
  await drop(page, `${MARKUP}.json`, JSON.stringify(rig));
  await expect(setUp(page)).toContainText(name);
  await drop(page, headName, head);
  await expect.poll(() => stored(page, "ownHeadFile")).toBe(headName);
  await button(page, "Keep").click();
  await button(page, "Copy a link").click();
  await expect(page.locator(".rig-files")).toContainText(`cannot carry your own head, “${headName}”`);
  expect((await download(page, "Save as a file")).name).toMatch(/^1-1-img[\w-]+\.json$/);
  await drop(
    page,
    `${MARKUP}.sofa`,
    await sofaFixture({ "Data.IR": undefined }, { SOFAConventions: MARKUP }),
  );
  await expect(page.getByRole("alert")).toContainText(`“${MARKUP}.sofa” could not be used`);
  const injected = page.locator("main img, .problems img, [onerror]");
  await expect(injected).toHaveCount(0);
  await button(page, "Dismiss").click();

  await openView(page, "analysis");
  await expect(page.getByRole("region", { name: "Who listened" })).toContainText(headName);
  const report = await download(page, "Save the report");
  for (const view of ["analysis", "listen", "outputs", "setup", "tune", "measure", "export", "test"]) {
    await openView(page, view);
    const branchTitle = { tune: "Tune by ear", measure: "Measure" }[view];
    if (branchTitle) await expect(page).toHaveTitle(`${branchTitle} · earfield`);
    else await expect(page.locator(`nav [href="#${view}"][aria-current]`)).toBeAttached();
    await expect(injected).toHaveCount(0);
  }
  for (const part of ["Scores", "Answers"]) {
    const { data } = Papa.parse((await download(page, `${part} as CSV`)).bytes.toString().trim(), {
      header: true,
    });
    expect(data.map(({ condition }) => condition)).toEqual(FORMULAS.map((formula) => `'${formula}`));
  }

  await analysed;
  await page.goto("about:blank");
  for (const html of [report.bytes, readFileSync(reportPath)]) {
    await page.setContent(html.toString());
    await expect(page.locator("h1")).toHaveText(`Analysis of ${name}`);
    await expect(page.locator("body")).toContainText(headName);
    await expect(page.locator("img, script, [onerror]")).toHaveCount(0);
  }
});
