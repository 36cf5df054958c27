import { EarfieldError } from "../errors.ts";
import type { RigObject } from "./rig.ts";
import { TUNED_9, TUNED_17 } from "./tuned-layouts.ts";

const averageListener = (): Pick<RigObject, "listeners"> => ({ listeners: [{ head: "average" }] });

/** Two speakers, left then right, `spacing` metres apart on a line `distance` metres in front of the head. */
export function speakerPair({ spacing, distance }: { spacing: number; distance: number }): RigObject {
  for (const [name, metres] of Object.entries({ spacing, distance })) {
    if (!(metres > 0 && Number.isFinite(metres))) {
      throw new EarfieldError(`The speakers' ${name} is ${metres}. Give a length above zero.`);
    }
  }
  return { speakers: [{ position: [distance, spacing / 2, 0] }, { position: [distance, -spacing / 2, 0] }] };
}

const atAzimuths = (azimuths: number[], distance: number): RigObject => ({
  speakers: azimuths.map((azimuth) => ({ azimuth, distance })),
  ...averageListener(),
});

/** A seat 3 cm off and a head turned 5°, with each speaker 1.5 cm out of place, shift the paths as a step of 4 cm does. */
const DESK_TOLERANCE_METRES = 0.04;

const PRESETS: Record<string, RigObject> = {
  desktop: {
    name: "Desktop speakers",
    ...speakerPair({ spacing: 0.6, distance: 0.7 }),
    ...averageListener(),
    design: { toleranceMetres: DESK_TOLERANCE_METRES },
  },
  stereo: { name: "Hi-fi stereo", ...atAzimuths([30, -30], 1.4) },
  dipole: { name: "Stereo dipole", ...atAzimuths([5, -5], 1.4) },
  quad: { name: "Four speakers around you", ...atAzimuths([45, -45, 135, -135], 1.4) },
  "two-listeners": {
    name: "Two listeners",
    // The best-conditioned four places on this line (Masiero and Qiu 2009).
    speakers: [0.6, 0.3, -0.3, -0.6].map((left) => ({ position: [1, left, 0] })),
    listeners: [0.26, -0.26].map((left) => ({ position: [0, left, 0], head: "average" })),
  },
  "circular-array": {
    name: "Circular array",
    speakers: [{ azimuth: 0, distance: 0.7, ring: { count: 15, radius: 0.15 } }],
    ...averageListener(),
    design: { method: "beams" },
  },
  soundbar: {
    name: "Soundbar",
    speakers: [{ azimuth: 0, distance: 1.5, line: { count: 8, length: 0.7 } }],
    ...averageListener(),
  },
  headphones: { name: "Ordinary headphones", ...averageListener(), design: { method: "binaural" } },
  "rise-5": {
    name: "RISE headphones, 5 drivers a side",
    headphones: { drivers: 5, earlessHead: "wide-patch" },
  },
  "rise-9": {
    name: "RISE headphones, 9 drivers a side",
    headphones: { drivers: 9, cupRadius: 0.04, reflection: 0.2, earlessHead: "wide-patch" },
  },
  "rise-17": {
    name: "RISE headphones, 17 drivers a side",
    headphones: { drivers: 17, earlessHead: "wide-patch" },
  },
  "rise-45": {
    name: "RISE headphones, 45 drivers a side",
    headphones: { drivers: 45, controlPoints: "whole-pinna", earlessHead: "wide-patch" },
  },
  "rise-9-tuned": {
    name: "RISE headphones, 9 drivers a side, tuned",
    headphones: { drivers: TUNED_9, cupRadius: 0.04, reflection: 0.2, earlessHead: "wide-patch" },
  },
  "rise-17-tuned": {
    name: "RISE headphones, 17 drivers a side, tuned",
    headphones: { drivers: TUNED_17, controlPoints: "whole-pinna", earlessHead: "wide-patch" },
  },
  laptop: {
    name: "Laptop",
    ...speakerPair({ spacing: 0.26, distance: 0.5 }),
    ...averageListener(),
    // Small drivers distort long before they reach the usual bound.
    design: { maxGainDb: 9, toleranceMetres: DESK_TOLERANCE_METRES },
  },
};

/** The names that you can give in place of a rig. */
export const presetNames: readonly string[] = Object.keys(PRESETS);

export const isPresetName = (name: string): boolean => Object.hasOwn(PRESETS, name);

export const presetRig = (name: string): RigObject | undefined =>
  isPresetName(name) ? PRESETS[name] : undefined;
