import { expect, test } from "@playwright/test";
import { startServer } from "./support/browser.ts";
import { elapse, fallsSilent, readTap, tapOutput } from "./support/graph-tap.ts";
import { button } from "./support/page-actions.ts";
import { peak } from "./support/signal.ts";
import { RATE, saveSound } from "./support/sound-files.ts";

const TONE_HZ = 220;

/** It starts at a crest, and is cut off at another, so that any start or stop that is not faded clicks. */
const cutTone = (seconds: number, rate: number): Float32Array[] =>
  [0, 1].map(() =>
    Float32Array.from(
      { length: seconds * rate },
      (_, at) => 0.5 * Math.cos((2 * Math.PI * TONE_HZ * at) / rate),
    ),
  );

test("pause, seek, the next track and the loop make no click, however quickly they are pressed", async ({
  page,
}) => {
  const server = await startServer();
  try {
    await tapOutput(page);
    await page.goto(server.url);
    await page.getByRole("radio", { name: "File", exact: true }).check();
    await page
      .locator("input[accept^=audio]")
      .setInputFiles([
        saveSound("1 long.wav", cutTone(30, 44_100), 44_100),
        saveSound("2 short.wav", cutTone(0.3, RATE)),
      ]);
    const player = page.getByRole("region", { name: "Player" });
    const position = page.getByRole("slider", { name: "Position" });
    const press = async (...keys: string[]) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await button(page, "Play").click();
    await expect(button(page, "Pause")).toBeVisible();
    await elapse(page, 0.3);

    await test.step("pause and seek", async () => {
      await press("Space");
      await fallsSilent(page, 0.05);
      await position.fill("10");
      await position.focus();
      await press("ArrowRight");
      await expect(position).toHaveAttribute("aria-valuetext", "0:15 of 0:30");
      await press("Space");
      await elapse(page, 0.3);
      await press("ArrowLeft");
      await elapse(page, 0.1);
      await press(...Array(3).fill(["ArrowLeft", "Space", "Space", "ArrowRight"]).flat());
    });

    await test.step("the next track, by a key and by itself, and the loop", async () => {
      await press(...Array(6).fill("Shift+ArrowRight"));
      await expect(player).toContainText("1 long.wav");
      await elapse(page, 0.1);
      await press("Shift+ArrowRight");
      await elapse(page, 0.6);
      await expect(player).toContainText("1 long.wav");
      await button(page, "Remove 1 long.wav").click();
      await elapse(page, 1);
      await expect(button(page, "Pause")).toBeVisible();
      await button(page, "Loop").click();
      await expect(button(page, "Play")).toBeVisible();
      await fallsSilent(page, 0.05);
    });

    await test.step("a field keeps its keys", async () => {
      await page.getByRole("textbox", { name: "Spacing" }).press("Space");
      await expect(button(page, "Play")).toBeVisible();
    });

    const { output, sampleRate } = await readTap(page);
    const ownStep = (2 * Math.PI * TONE_HZ * peak(output)) / sampleRate;
    const steps = output.map((samples) => samples.subarray(1).map((sample, at) => sample - samples[at]));
    console.log(`    the largest step is ${(peak(steps) / ownStep).toFixed(3)} of the tone's own`);
    expect(peak(output)).toBeGreaterThan(0.02);
    expect(peak(steps)).toBeLessThan(1.1 * ownStep);
  } finally {
    await server.stop();
  }
});
