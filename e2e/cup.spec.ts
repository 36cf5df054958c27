import { readFileSync } from "node:fs";
import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "@playwright/test";
import { strFromU8, unzipSync } from "fflate";
import { builderFiles, parseRigText } from "../dist/index.js";
import { type RunningServer, startServer } from "./support/browser.ts";

let server: RunningServer;
test.beforeAll(async () => {
  server = await startServer();
});
test.afterAll(() => server?.stop());

test("a hard cup is warned of before anything plays", async ({ page }) => {
  await page.addInitScript(() => {
    localStorage["earfield.rig"] = JSON.stringify({ version: 1, value: { headphones: { reflection: 1 } } });
  });
  await page.goto(`${server.url}#listen`);
  await expect(page.getByRole("note").filter({ hasText: "of dense felt" })).toBeVisible();
});

test("on a phone, a cup is laid out, downloaded and used, and the rig before it is kept", async ({
  page,
}) => {
  const button = (name) => page.getByRole("button", { name, exact: true });
  const stored = (key) => page.evaluate((name) => JSON.parse(localStorage[`earfield.${name}`]).value, key);
  const mine = { name: "Mine", headphones: { drivers: [{ polar: 0 }, { polar: 20 }], cupRadius: 0.04 } };
  await page.addInitScript((value) => {
    localStorage["earfield.rig"] = JSON.stringify({ version: 1, value });
  }, mine);
  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto(`${server.url}#outputs`);
  await page.getByRole("link", { name: "Lay out and build a cup" }).click();

  await page.getByRole("textbox", { name: "Drivers in each cup" }).fill("3");
  await button("Search").click();
  await expect(page.getByRole("progressbar", { name: "Searching" })).toBeVisible();
  await button("Cancel the search").click();
  await expect(page.getByText("The search was cancelled.")).toBeVisible();

  await page.getByRole("radio", { name: "Quick" }).check();
  await button("Search").click();
  await button("Use this layout").waitFor();
  const meanDb = async (name) =>
    Number.parseFloat(await page.getByRole("row", { name }).getByRole("cell").first().innerText());
  expect(await meanDb("New layout")).toBeLessThan(await meanDb("The cup you had"));
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  expect((await new AxeBuilder({ page }).include("main").setLegacyMode().analyze()).violations).toEqual([]);

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    button("Download the new layout").click(),
  ]);
  const files = unzipSync(readFileSync(await download.path()));
  const rig = parseRigText(files["rig.json"]);
  expect(rig.headphones).toMatchObject({ cupRadius: 0.04, drivers: [{}, {}, {}] });
  const expected = builderFiles(rig);
  expect(strFromU8(files["channels.csv"])).toBe(expected["channels.csv"]);
  for (const name of ["left-cup.stl", "right-cup.stl"])
    expect(files[name].length).toBe(expected[name].length);

  await button("Use this layout").click();
  await page.getByText("Your previous set-up is kept as “Mine”.").waitFor();
  expect((await stored("rig")).headphones).toEqual(rig.headphones);
  expect(await stored("rigs")).toMatchObject([{ name: "Mine", rig: mine }]);
});
