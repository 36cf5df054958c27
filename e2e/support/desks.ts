import type { Page } from "@playwright/test";
import { presetRig, speakerPair } from "../../src/rig/presets.ts";
import type { RigObject } from "../../src/rig/rig.ts";

/** The rig of a first visit once its lengths are typed, in metres. It keeps the preset's head and tolerance. */
export const resizedDesk = (spacing: number, distance: number): RigObject => ({
  ...presetRig("desktop"),
  ...speakerPair({ spacing, distance }),
  name: undefined,
});

/** Reloads the app with the desk on KEMAR and with no tolerance, for a spec that needs a deep null. */
export async function openDeskWithNoTolerance(page: Page): Promise<void> {
  const value = { speakers: presetRig("desktop")?.speakers, listeners: [{ head: "kemar" }] };
  await page.evaluate(
    (text) => localStorage.setItem("earfield.rig", text),
    JSON.stringify({ version: 1, value }),
  );
  await page.reload();
}
