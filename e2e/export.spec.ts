import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "@playwright/test";
import { strFromU8, unzipSync } from "fflate";
import { builtCommand, type RunningServer, startServer } from "./support/browser.ts";
import { resizedDesk } from "./support/desks.ts";

let server: RunningServer;
let scratch: string;
test.beforeAll(async () => {
  scratch = mkdtempSync(join(tmpdir(), "earfield-export-"));
  server = await startServer();
});
test.afterAll(async () => {
  rmSync(scratch, { recursive: true });
  await server?.stop();
});

test("speakers 28 cm apart and 50 cm away download as the command exports them", async ({ page }) => {
  const [rig, folder] = [join(scratch, "rig.json"), join(scratch, `it's "mine" ü`)];
  writeFileSync(rig, JSON.stringify(resizedDesk(0.28, 0.5)));
  const words = ["export", rig, "--for", "pipewire", "-o", folder, "--sample-rate", "44100"];
  const command = promisify(execFile)(process.execPath, [builtCommand, ...words]);

  await page.setViewportSize({ width: 340, height: 700 });
  await page.goto(server.url);
  for (const [name, text] of Object.entries({ Spacing: "28", Distance: "50" })) {
    await page.getByRole("textbox", { name }).fill(text);
    await page.getByRole("textbox", { name }).press("Enter");
  }
  await page.goto(`${server.url}#export`);
  await page.getByRole("radio", { name: /^PipeWire/ }).check();
  await page.getByRole("combobox", { name: "Sample rate" }).selectOption("44100");
  const field = page.getByRole("textbox", { name: "Folder" });
  await field.press("Enter");
  await expect(page.getByRole("alert")).toContainText("PipeWire needs the folder");
  await field.fill(folder);
  const [download] = await Promise.all([page.waitForEvent("download"), field.press("Enter")]);

  const { "README.txt": note, ...files } = unzipSync(readFileSync(await download.path()));
  const usage = (await command).stdout.trim();
  expect(Object.keys(files).sort()).toEqual(readdirSync(folder).sort());
  for (const [name, bytes] of Object.entries(files)) {
    expect(readFileSync(join(folder, name)).equals(bytes), name).toBe(true);
  }
  expect(strFromU8(note)).toContain(usage);
  await expect(page.getByRole("region", { name: "Download" }).getByRole("status")).toContainText(usage);
  await expect(page.getByRole("alert")).toHaveCount(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
});
