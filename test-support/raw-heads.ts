import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import type { HrirSet } from "../src/acoustics/heads/hrir-set.ts";
import { responseOf } from "../src/acoustics/heads/hrir-shells.ts";
import { angleBetweenDeg, fromSpherical } from "../src/geometry/vector.ts";
import { readSofa } from "../src/io/sofa.ts";
import { realFft } from "../src/math/fft.ts";
import { applyDelay, fftGrid } from "../src/math/frequency-grid.ts";
import { energyOf, indices } from "../src/math/samples.ts";
import { mean, powerToDb } from "../src/math/scalar.ts";
import { TransferMatrix } from "../src/math/transfer-matrix.ts";
import { sharedPath } from "./shared-data.ts";

/** The heads that headline figures are scored on. The design never sees them. */
export const OTHER_HEADS = [
  "ari_nh12",
  "ari_nh14",
  "ari_nh15",
  "fabian_hor_med",
  "hutubs_pp91",
  "sonicom_a",
  "thk_ku100_L2702",
];

/** `name` is in data/hrtf, unless it names its own folder. */
export const headPath = (name: string): string =>
  sharedPath(`data/${name.includes("/") ? "" : "hrtf/"}${name}.sofa`);

/** Everyone in one database of data/people, by names that `readHead` takes. */
export const peopleOf = (database: "listen" | "sonicom"): string[] =>
  readdirSync(sharedPath("data/people"))
    .filter((file) => file.startsWith(`${database}_`))
    .map((file) => `people/${basename(file, ".sofa")}`);

const sets = new Map<string, HrirSet>();

export async function readHead(name: string): Promise<HrirSet> {
  const set =
    sets.get(name) ?? (await readSofa(readFileSync(headPath(name)), { name: basename(name) })).hrirs;
  sets.set(name, set);
  return set;
}

export function nearestMeasurement(
  { positions }: HrirSet,
  azimuthDeg: number,
): { index: number; position: [number, number, number] } {
  const wanted = fromSpherical(azimuthDeg, 0);
  const at = (index: number): [number, number, number] => [
    positions[3 * index],
    positions[3 * index + 1],
    positions[3 * index + 2],
  ];
  let index = 0;
  for (let other = 1; other < positions.length / 3; other++) {
    if (angleBetweenDeg(at(other), wanted) < angleBetweenDeg(at(index), wanted)) index = other;
  }
  return { index, position: at(index) };
}

/** Ears × speakers from the nearest measurements as they are, with none of the product's head model. */
export function rawPlant(set: HrirSet, azimuthsDeg: number[], fftSize: number): TransferMatrix {
  const plant = new TransferMatrix(2, azimuthsDeg.length, fftSize / 2 + 1);
  azimuthsDeg.forEach((azimuthDeg, speaker) => {
    const { index } = nearestMeasurement(set, azimuthDeg);
    for (const ear of [0, 1]) {
      const start = (2 * index + ear) * set.tapCount;
      plant.path(ear, speaker).set(realFft(set.responses.subarray(start, start + set.tapCount), fftSize));
      applyDelay(
        plant.path(ear, speaker),
        fftGrid(fftSize, set.sampleRate),
        set.delaysSamples[2 * index + ear] / set.sampleRate,
      );
    }
  });
  return plant;
}

/** How much louder the ear that faces a source 30° or more aside is than the other, on average. */
export function nearEarAdvantageDb(set: HrirSet): number {
  return mean(
    indices(set.positions.length / 3).flatMap((measurement) => {
      const [x, y, z] = set.positions.subarray(3 * measurement, 3 * measurement + 3);
      const [left, right] = [0, 1].map((ear) => energyOf(responseOf(set, measurement, ear)));
      return Math.abs(y) < Math.hypot(x, y, z) / 2 ? [] : Math.sign(y) * powerToDb(left / right);
    }),
  );
}
