// The answers are scripted. Whether the search finds a listener's tuning is tested in demo/tune.
import { expect, test } from "@playwright/test";
import { type RunningServer, startServer } from "./support/browser.ts";

let server: RunningServer;
test.beforeAll(async () => {
  server = await startServer();
});
test.afterAll(() => server?.stop());

test("a tuning found by ear reaches the rig only when saved, and survives a reload", async ({ page }) => {
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  const button = (name) => page.getByRole("button", { name, exact: true });
  const field = (name) => page.getByRole("textbox", { name });
  const stored = () =>
    page.evaluate(() => JSON.parse(localStorage["earfield.rig"] ?? "{}").value?.listeners[0].tuning);
  await page.goto(`${server.url}#tune`);

  await button("Start tuning").click();
  await button("2 is quieter").click();
  await expect(page.getByRole("heading", { name: "Step 2 of 20" })).toBeVisible();
  await page.keyboard.press("Backspace");
  await expect(page.getByRole("heading", { name: "Step 1 of 20" })).toBeVisible();
  await expect(button("1 is quieter")).toBeEnabled();
  await page.keyboard.press("1");
  await button("Finish now").click();
  await field("Strength").fill("90");
  await page.keyboard.press("Enter");
  expect(await stored()).toBeUndefined();
  await button("Save").click();

  // The first of the first pair puts the left ear further right: a smaller head, or one that sits to the right.
  const tuning = await stored();
  expect(tuning.headSize).toBeLessThan(1);
  expect(tuning.centring).toBeLessThan(0);
  expect(tuning.strength).toBe(0.9);

  await page.reload();
  await button("Reset").click();
  await expect(field("Centring")).toHaveValue("0");
  await button("Cancel").click();
  expect(Number(await field("Centring").inputValue())).toBeCloseTo(100 * tuning.centring);
  expect(await stored()).toEqual(tuning);
  expect(errors).toEqual([]);
});
