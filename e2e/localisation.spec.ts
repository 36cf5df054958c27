// Every answer here is scripted. The scores say nothing about what a listener would hear.
import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import Papa from "papaparse";
import { type RunningServer, startServer } from "./support/browser.ts";
import { elapse, readTap, tapFrame, tapOutput } from "./support/graph-tap.ts";
import { energy } from "./support/signal.ts";

let server: RunningServer;
test.beforeAll(async () => {
  server = await startServer();
});
test.afterAll(() => server?.stop());

const NAMES = ["<img src=x> plain", '=SUM(1,2) "desk"'];
const RUN_KEY = "earfield.localisation.run.";
const UNREADABLE = { [`${RUN_KEY}damaged`]: '{"version":1,"val', [`${RUN_KEY}newer`]: '{"version":2}' };
/** Azimuth and elevation. The first is given by pointer, the second by keys, and the last by a dragged head. */
const SCRIPTED = [
  [90, 45],
  [2, -1],
  [170, 20],
  [-20, 50],
  [-160, -10],
  [-10, 0],
];
const DEGREE = Math.PI / 180;

const button = (page, name) => page.getByRole("button", { name, exact: true });
const slider = (page, name) => page.getByRole("slider", { name });

async function addCondition(page, kind, name) {
  await page.getByRole("combobox", { name: "Condition" }).selectOption(kind);
  await page.getByRole("textbox", { name: "Name" }).fill(name);
  await button(page, "Add condition").click();
}

async function exported(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  const text = readFileSync(await download.path(), "utf8");
  return Papa.parse(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
}

const lateralOf = ([azimuth, up]) => Math.asin(Math.sin(azimuth * DEGREE) * Math.cos(up * DEGREE)) / DEGREE;

/** The polar error is found as the angle between two shadows on the median plane, which needs no wrapping. */
function workOut(pairs) {
  const shadow = ([azimuth, up]) => [
    Math.cos(azimuth * DEGREE) * Math.cos(up * DEGREE),
    Math.sin(up * DEGREE),
  ];
  const rms = (values) => (values.length ? Math.hypot(...values) / Math.sqrt(values.length) : null);
  const polar = pairs
    .filter(([, response]) => Math.abs(lateralOf(response)) < 30.001)
    .map((pair) => pair.map(shadow))
    .map(([a, b]) => Math.acos((a[0] * b[0] + a[1] * b[1]) / Math.hypot(...a) / Math.hypot(...b)) / DEGREE);
  return [
    (100 * polar.filter((error) => error > 90).length) / polar.length,
    rms(polar.filter((error) => error < 90)),
    rms(pairs.map(([target, response]) => lateralOf(response) - lateralOf(target))),
  ];
}

test("scripted answers survive a reload and a full store, and give the scores worked out here", async ({
  page,
}) => {
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  await tapOutput(page);
  await page.goto(`${server.url}#test`);
  await page.evaluate((stored) => Object.assign(localStorage, stored) && undefined, UNREADABLE);
  await addCondition(page, "headphones", NAMES[0]);
  await addCondition(page, "audition", NAMES[1]);
  await page.getByRole("textbox", { name: "Trials" }).fill("3");
  await page.getByRole("textbox", { name: "Seed" }).fill("4");
  await button(page, "Start the test").click();

  const energies = [];
  for (const [at, [azimuth, elevation]] of SCRIPTED.entries()) {
    if (at === 3) await page.reload();
    await expect(page.getByRole("heading", { name: `Trial ${at + 1} of 6` })).toBeVisible();
    await expect(page.getByRole("main")).not.toContainText(/plain|desk/);
    const from = await tapFrame(page);
    await button(page, "Play the sound").press("Enter");
    await page.waitForFunction(() => document.querySelector(".main-action").textContent === "Answer");
    await elapse(page, 0);
    energies.push((await readTap(page, from)).output.map(energy));
    if (at === 0) {
      for (const [dial, [x, y]] of [
        [0.2, 0.5],
        [0.75, 0.25],
      ].entries()) {
        const { width, height } = await page.locator(".dial svg").nth(dial).boundingBox();
        await page
          .locator(".dial svg")
          .nth(dial)
          .click({ position: { x: x * width, y: y * height } });
      }
    } else if (at === 1) {
      for (const key of ["ArrowLeft", "ArrowLeft"]) await slider(page, "Azimuth").press(key);
      await slider(page, "Elevation").press("ArrowDown");
    } else if (at < 5) {
      await slider(page, "Azimuth").fill(String(azimuth));
      await slider(page, "Elevation").fill(String(elevation));
    } else {
      await page.getByText("Head tracker", { exact: true }).click();
      await button(page, "Answer").press("Enter");
      await expect(page.getByText("No tracker is following your head")).toBeVisible();
      await page.getByRole("link", { name: "Listen", exact: true }).click();
      const head = page.getByRole("slider", { name: "Head on the plan" });
      for (let turned = 0; turned > azimuth; turned -= 5) await head.press("Shift+ArrowRight");
      await page.getByRole("link", { name: "Listening test" }).click();
      await page.evaluate(() => {
        Storage.prototype.setItem = () => {
          throw new DOMException("Full", "QuotaExceededError");
        };
      });
    }
    await button(page, "Answer").press("Enter");
  }
  await expect(page.getByText("This run is not being saved")).toBeVisible();

  const answers = await exported(page, "Answers as CSV");
  const responses = answers.map((row) => [row.response_azimuth_deg, row.response_elevation_deg]);
  expect(responses).toEqual(SCRIPTED.map((angles) => angles.map((angle) => expect.closeTo(angle, 1))));
  const targets = answers.map((row) => [row.target_azimuth_deg, row.target_elevation_deg]);
  const scores = await exported(page, "Scores as CSV");
  expect(scores.map(({ condition }) => condition)).toEqual([NAMES[0], `'${NAMES[1]}`]);
  for (const [at, row] of scores.entries()) {
    const trials = [...answers.keys()].filter((trial) => answers[trial].condition === row.condition);
    const expected = workOut(trials.map((trial) => [targets[trial], SCRIPTED[trial]]));
    expect([row.quadrant_error_percent, row.local_polar_error_deg, row.lateral_error_deg]).toEqual(
      expected.map((value) => expect.closeTo(value, 1)),
    );
    const shown = expected.map((value, column) => value.toFixed(1) + "%°°"[column]);
    await expect(page.locator("tbody tr").nth(at).locator("th, td")).toHaveText([NAMES[at], /^3 /, ...shown]);
  }

  const toTheSide = [...targets.keys()].filter((trial) => Math.abs(lateralOf(targets[trial])) > 10);
  const sides = toTheSide.map((trial) => Math.sign(lateralOf(targets[trial])));
  expect(new Set(sides).size).toBe(2);
  for (const [at, trial] of toTheSide.entries()) {
    const [left, right] = energies[trial];
    expect(sides[at] * 10 * Math.log10(left / right)).toBeGreaterThan(3);
    // Half a second, at a mean square under −25 dB.
    expect(Math.max(left, right)).toBeLessThan(24_000 * 10 ** -2.5);
  }

  await expect(page.getByText("come from a newer earfield: 2")).toBeVisible();
  expect(await page.evaluate(() => ({ ...localStorage }))).toMatchObject(UNREADABLE);
  expect(faults).toEqual([]);
});

test("a live rig that the output cannot carry is refused, and leaves no run", async ({ page }) => {
  await page.addInitScript(() => {
    const speakers = Array.from({ length: 4 }, (_, at) => ({ azimuth: 20 * at - 30 }));
    localStorage.setItem("earfield.rig", JSON.stringify({ version: 1, value: { speakers } }));
    Object.defineProperty(AudioDestinationNode.prototype, "maxChannelCount", { value: 2 });
  });
  await page.goto(`${server.url}#test`);
  await addCondition(page, "live", "Arc");
  await button(page, "Start the test").click();
  await expect(page.getByText("“Arc” cannot be played.")).toBeVisible();
  await expect(page.getByText("needs 4 output channels, and the audio device offers 2")).toBeVisible();
  expect(await page.evaluate(() => Object.keys(localStorage).join())).not.toContain(RUN_KEY);
});
