import { copyFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { hasSharedData, sharedPath } from "../test-support/shared-data.ts";
import { unfold } from "./support/app.ts";
import { type RunningServer, startServer } from "./support/browser.ts";
import { openDeskWithNoTolerance } from "./support/desks.ts";

let server: RunningServer;
test.beforeAll(async () => {
  server = await startServer();
});
test.afterAll(() => server?.stop());

const button = (page, name) => page.getByRole("button", { name, exact: true });
const field = (page, name) => page.getByRole("textbox", { name });
const head = (page) => page.getByRole("combobox", { name: "Head" });
const summary = (page) => page.locator(".effect-summary");
const stored = (page, topic) => page.evaluate((key) => localStorage.getItem(key), `earfield.${topic}`);

async function type(page, name, text) {
  await field(page, name).fill(text);
  await field(page, name).press("Enter");
}

async function chooseFile(page, name, file) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, name).click()]);
  await chooser.setFiles(file);
}

test("bad numbers are explained and change nothing; good ones are remembered", async ({ page }) => {
  await page.goto(server.url);
  await type(page, "Spacing", "28,5");
  await type(page, "Distance", "50,8");
  const saved = await stored(page, "rig");
  expect(JSON.parse(saved).value.speakers[0].position).toEqual([
    expect.closeTo(0.508, 9),
    expect.closeTo(0.1425, 9),
    0,
  ]);

  for (const text of ["wide", "-3", "0", ""]) {
    await type(page, "Spacing", text);
    await expect(page.getByRole("alert")).toContainText("Spacing must be a number above zero");
  }
  await type(page, "Distance", "1");
  await type(page, "Spacing", "5");
  await expect(page.getByRole("alert")).toContainText(/head/);
  expect(await stored(page, "rig")).toBe(saved);

  await page.getByRole("radio", { name: "inches" }).check();
  await expect(page.getByRole("alert")).toHaveCount(0);
  await unfold(page, "Head and filters");
  await head(page).selectOption("sphere");
  await page.getByRole("radio", { name: "Exact" }).check();
  await page.getByRole("slider", { name: "Volume" }).fill("30");
  await page.reload();
  await expect(field(page, "Distance")).toHaveValue("20");
  await expect(page.getByRole("slider", { name: "Volume" })).toHaveValue("30");

  await page.getByRole("combobox", { name: "Set-up" }).selectOption("laptop");
  await expect(field(page, "Distance")).not.toHaveValue("20");
  await expect(head(page)).toHaveValue("sphere");
  await expect(page.getByRole("radio", { name: "Exact" })).toBeChecked();
  await expect(summary(page)).toContainText("Expect");
});

test("a desk from an earlier version keeps its filters until its preset is chosen again", async ({
  page,
}) => {
  const speakers = [{ position: [0.7, 0.3, 0] }, { position: [0.7, -0.3, 0] }];
  const setUp = page.getByRole("combobox", { name: "Set-up" });
  await page.goto(server.url);
  for (const [tuning, model] of [
    [{ headSize: 1.1, centring: 0.01, strength: 0.9 }, "kemar"],
    [undefined, "average"],
  ]) {
    const old = JSON.stringify({
      version: 1,
      value: { name: "Desktop speakers", speakers, listeners: [{ tuning }] },
    });
    await page.evaluate((text) => localStorage.setItem("earfield.rig", text), old);
    await page.reload();
    await expect(setUp.locator(":checked")).toHaveText("Desktop speakers, as you had it");
    expect(await stored(page, "rig")).toBe(old);
    await setUp.selectOption("desktop");
    const { listeners, design } = JSON.parse(await stored(page, "rig")).value;
    expect([listeners[0].head.model, listeners[0].tuning]).toEqual([model, tuning]);
    expect(design.toleranceMetres).toBeGreaterThan(0);
  }
  await unfold(page, "Head and filters");
  await head(page).selectOption("kemar");
  await setUp.selectOption("laptop");
  await expect(head(page)).toHaveValue("kemar");
});

test("corrupt settings are passed over, and newer ones are left alone", async ({ page }) => {
  const newer = '{"version":99,"value":"cubits"}';
  await page.addInitScript((units) => {
    localStorage.setItem("earfield.rig", '{"version":1,"value":{"speakers":[7]}}');
    localStorage.setItem("earfield.volume", '{"version":1,"value":1e9}');
    localStorage.setItem("earfield.outputDevice", "{oops");
    localStorage.setItem("earfield.ownHeadFile", "null");
    localStorage.setItem("earfield.units", units);
  }, newer);
  await page.goto(server.url);
  await expect(page.getByRole("combobox", { name: "Set-up" })).toHaveValue("desktop");
  await expect(page.getByRole("slider", { name: "Volume" })).toHaveValue("80");
  await button(page, "Play").click();
  await expect(button(page, "Stop")).toBeVisible();
  await page.getByRole("radio", { name: "inches" }).check();
  await expect(page.getByRole("alert")).toContainText("newer earfield");
  expect(await stored(page, "units")).toBe(newer);
});

test("passing through a set-up that cannot play leaves the sound on", async ({ page }) => {
  await page.goto(server.url);
  await button(page, "Play").click();
  await expect(button(page, "Stop")).toBeVisible();
  await page.getByRole("combobox", { name: "Set-up" }).evaluate(async (select) => {
    for (const value of ["quad", "laptop"]) {
      Object.assign(select, { value }).dispatchEvent(new Event("change"));
      await new Promise((resolve) => setTimeout(resolve));
    }
  });
  // The check waits for the newest engine.
  await button(page, "Left ear").click();
  await expect(button(page, "Left ear")).toHaveAttribute("aria-pressed", "false");

  await test.step("an echoing room lowers the forecast, and builds no new engine", async () => {
    const expectedDb = async () => {
      await expect(summary(page)).toHaveAttribute("aria-busy", "false");
      const label = await summary(page).getByRole("img").getAttribute("aria-label");
      return Number(/Plain stereo: .* With earfield: ([\d.]+) dB/.exec(label)[1]);
    };
    const ordinaryDb = await expectedDb();
    await page.evaluate(() => {
      globalThis.newEngines = 0;
      globalThis.AudioWorkletNode = class extends AudioWorkletNode {
        constructor(...args) {
          super(...args);
          globalThis.newEngines++;
        }
      };
    });
    await page.getByRole("radio", { name: "Echoing" }).check();
    await expect.poll(expectedDb).toBeLessThan(ordinaryDb);
    await button(page, "Left ear").click();
    await expect(button(page, "Left ear")).toHaveAttribute("aria-pressed", "false");
    expect(await page.evaluate(() => globalThis.newEngines)).toBe(0);
  });
  await expect(button(page, "Stop")).toBeVisible();
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("bad files and a refused input say what to do", async ({ page }) => {
  await page.goto(server.url);
  await button(page, "Play").click();
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["no sound in here"], "<b>notes.wav"));
    return transfer;
  });
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await expect(page.getByRole("alert")).toContainText(/“<b>notes.wav” is not a sound.*Try a WAV/);
  await button(page, "Dismiss").click();

  await unfold(page, "Head and filters");
  await chooseFile(page, "Open your own SOFA file…", {
    name: "me.sofa",
    mimeType: "text/plain",
    buffer: Buffer.from("no"),
  });
  await expect(page.getByRole("alert")).toContainText(/“me.sofa” could not be used.*SOFA/);
  await expect(head(page)).toHaveValue("average");
  await expect(button(page, "Stop")).toBeVisible();
  await button(page, "Dismiss").click();

  await page.getByRole("radio", { name: "Line in" }).check();
  await button(page, "Play").click();
  await expect(page.getByRole("alert")).toContainText(/Allow the microphone|choose another input/);
  await expect(button(page, "Play")).toBeVisible();
});

test("the user's own head is scored on itself, and still plays after a reload", async ({ page }) => {
  test.skip(!hasSharedData, "needs the public measurements");
  await page.goto(server.url);
  await openDeskWithNoTolerance(page);
  const file = test.info().outputPath("My ears.SOFA");
  copyFileSync(sharedPath("data/hrtf/sadie1_003.sofa"), file);
  await unfold(page, "Head and filters");
  await chooseFile(page, "Open your own SOFA file…", file);
  await expect(head(page)).toHaveValue("sofa");
  await page.getByRole("radio", { name: "Exact" }).check();
  await page.reload();
  await page.getByRole("link", { name: "Details" }).click();
  await expect(page.getByRole("region", { name: "Who listened" })).toContainText(/Listening head: .*My ears/);
  const separation = await page
    .getByRole("row", { name: /^With filters/ })
    .first()
    .getByRole("cell")
    .nth(1)
    .innerText();
  expect(Number.parseFloat(separation)).toBeGreaterThan(30);
  await page.goBack();
  await button(page, "Play").click();
  await expect(button(page, "Stop")).toBeVisible();
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("a shuffled head is warned of, in sight of the forecast and above the analysis", async ({ page }) => {
  test.skip(!hasSharedData, "needs the public measurements");
  await page.goto(server.url);
  await unfold(page, "Head and filters");
  await chooseFile(page, "Open your own SOFA file…", sharedPath("data/cases/sofa-shuffled/head.sofa"));
  const words = /not in the order of their positions/;
  await expect(page.locator(".listen-results").getByText(words)).toBeVisible();
  await page.goto(`${server.url}#analysis`);
  await expect(page.locator(".analysis-report > *").first()).toContainText(words);
});

test("a mirrored head is warned of, until it is put right", async ({ page }) => {
  test.skip(!hasSharedData, "needs the public measurements");
  await page.goto(server.url);
  await unfold(page, "Head and filters");
  await chooseFile(
    page,
    "Open your own SOFA file…",
    sharedPath("data/sofa-variants/iosr_cortex_anechoic_48k.sofa"),
  );
  const warning = page.getByRole("note").filter({ hasText: /mirror/i });
  await expect(warning).toHaveCount(1);
  await page.getByRole("checkbox", { name: "Mirror" }).check();
  await expect(warning).toHaveCount(0);
});
