import { expect, test } from "@playwright/test";
import { CENTRED_POSE } from "../src/geometry/pose.ts";
import { loadKemar } from "../src/load/bundled-heads.ts";
import { parseRig } from "../src/rig/parse-rig.ts";
import { hesuviWav, rewText } from "../test-support/neighbours.ts";
import { imageRoom } from "../test-support/rooms.ts";
import { launchOptions } from "./support/browser.ts";
import { button, drop, dropFiles, stored } from "./support/page-actions.ts";
import { type StaticHost, startStaticHost } from "./support/static-host.ts";

test.use({ launchOptions: launchOptions() });

let host: StaticHost;
test.beforeAll(async () => {
  host = await startStaticHost();
});
test.afterAll(() => host?.stop());

test("an IEM layout, REW's paths and a HeSuVi room can be dropped on the page", async ({ page }) => {
  const places = parseRig("stereo").speakers.map(({ position }) => position);
  const room = imageRoom(await loadKemar(), places, CENTRED_POSE, 1, 2048);
  const storedRig = (key) => expect.poll(async () => (await stored(page, "rig"))?.[key]);
  await page.goto(host.url);
  await expect(button(page, "Play")).toBeVisible();

  const Loudspeakers = [
    { Azimuth: -30, Radius: 1.4, Channel: 1 },
    { Azimuth: 0, Elevation: -90, IsImaginary: true },
    { Azimuth: 30, Radius: 1.4, Channel: 2 },
  ];
  await drop(page, "studio.json", JSON.stringify({ LoudspeakerLayout: { Loudspeakers } }));
  await storedRig("name").toBe("studio");

  await drop(page, "spl.txt", "* Measurement data measured by REW V5.31\n20.0 71.5\n");
  await expect(page.getByRole("alert")).toContainText("Export impulse response as text");

  // The names say nothing, and the rig's first speaker is the right one.
  const paths = room.flat().map((path, at) => [`${at + 1}.txt`, rewText(path, { isNormalised: true })]);
  await dropFiles(page, Object.fromEntries(paths.slice(0, 3)));
  await expect(button(page, "Use as my room")).toBeDisabled();
  await dropFiles(page, Object.fromEntries(paths.slice(3)));
  await expect(button(page, "Use as my room")).toBeEnabled();
  await page.getByLabel("Speaker 1 (30° right) to left ear").selectOption("3.txt");
  await page.getByLabel("Speaker 1 (30° right) to right ear").selectOption("4.txt");
  await button(page, "Use as my room").click();
  await storedRig("measured").toEqual(["3.txt", "4.txt", "1.txt", "2.txt"]);
  await expect(page.getByRole("dialog")).toBeHidden();

  await drop(page, "left.wav", hesuviWav({ FL: room[0] }));
  await button(page, "Use as my room").click();
  await expect(page.getByRole("dialog")).toContainText("no speaker for speakers[0] at -30°");
  await drop(page, "hesuvi.wav", hesuviWav({ FL: room[0], FR: room[1] }));
  await expect(page.getByRole("dialog")).toContainText("hesuvi.wav");
  await button(page, "Use as my room").click();
  await storedRig("measured").toBe("hesuvi.wav");
  await expect(page.getByRole("alert")).toBeHidden();
});
