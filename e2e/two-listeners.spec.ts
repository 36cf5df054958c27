import { expect, test } from "@playwright/test";
import { createPlantModel } from "../dist/acoustics/plant.js";
import { bandMean, separationByInputDb } from "../dist/analysis/scores/measures.js";
import { spectraOf } from "../dist/design/fir.js";
import { parseRig } from "../dist/index.js";
import { loadRig } from "../dist/load/load-rig.js";
import { fftGrid } from "../dist/math/frequency-grid.js";
import { openLibraryPage } from "./support/browser.ts";
import { renderInPage } from "./support/browser-render.ts";

const SIZE = 4096;

test("two coupled spheres get 30 dB at each of their four ears, through the worklet", async ({ page }) => {
  const { speakers, listeners } = parseRig("two-listeners");
  const rig = {
    speakers,
    listeners: listeners.map(({ position }) => ({ position, head: "sphere" })),
    design: { profile: "exact" },
  };
  // One impulse into each input in turn, so that the output holds the sixteen paths.
  const signal = [0, 1, 2, 3].map((input) =>
    new Float32Array(4 * SIZE).fill(0.5, input * SIZE, input * SIZE + 1),
  );
  await openLibraryPage(page);
  const played = await renderInPage(page, { rig, signal, frames: 4 * SIZE, outputs: 4 });
  const taps = [0, 1, 2, 3].flatMap((input) =>
    played.map((output) => output.subarray(input * SIZE, (input + 1) * SIZE)),
  );

  const grid = fftGrid(SIZE, 48_000);
  const loaded = await loadRig(rig);
  const { transfer } = createPlantModel(loaded, grid).plantAt(loaded.rig.listeners);
  const atEars = transfer.times(spectraOf({ inputs: 4, outputs: 4, taps }, SIZE));
  const figures = separationByInputDb(atEars).map((curve) => bandMean(curve, grid, 700, 4000));
  console.log(
    `    the design's own spheres, 0.7–4 kHz: ${figures.map((figure) => figure.toFixed(1)).join(", ")} dB`,
  );
  expect(Math.min(...figures)).toBeGreaterThan(30);
});
