import { copyFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { hasSharedData, sharedPath } from "../test-support/shared-data.ts";
import { unfold } from "./support/app.ts";
import { type RunningServer, startServer } from "./support/browser.ts";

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
  await expect(summary(page)).toContainText(/head: MIT's dummy head/);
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
  await expect(page.getByRole("slider", { name: "Volume" })).toHaveValue("50");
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
  await expect(head(page)).toHaveValue("kemar");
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
  const file = test.info().outputPath("My ears.SOFA");
  copyFileSync(sharedPath("data/hrtf/sadie1_003.sofa"), file);
  await unfold(page, "Head and filters");
  await chooseFile(page, "Open your own SOFA file…", file);
  await expect(head(page)).toHaveValue("sofa");
  await page.getByRole("radio", { name: "Exact" }).check();
  await page.reload();
  await expect(summary(page)).toContainText(/at best; head: .*My ears/);
  await page.getByRole("link", { name: "Details" }).click();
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
