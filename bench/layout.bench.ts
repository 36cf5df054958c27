// The tuned presets against the released ones, on scanned ears that the search never sees. Then the search's own time.
import { existsSync, readFileSync } from "node:fs";
import { seatEar } from "../src/acoustics/cups/ear-seat.ts";
import { prepareScan } from "../src/acoustics/cups/scan/scan.ts";
import { layOutCup } from "../src/analysis/layout/layout.ts";
import { canalResponse, earFrequenciesHz } from "../src/analysis/scores/ear.ts";
import { scoreEar } from "../src/analysis/scores/ear-score.ts";
import { decodeMesh } from "../src/io/mesh.ts";
import { loadRig } from "../src/load/load-rig.ts";
import { mean } from "../src/math/scalar.ts";
import { parseRig } from "../src/rig/parse-rig.ts";
import type { Headphones } from "../src/rig/schema/headphones-schema.ts";
import { sharedPath } from "../test-support/shared-data.ts";

const SCANS = ["head_full.ply", "mesh2hrtf_example_head_16kHz.ply"];
const BANDS = [
  ["rise-17", 10_000],
  ["rise-9", 7000],
] as const;
/** Ears are seated as `analyze --ear` seats them by default, whatever the band. */
const SEATED_FOR_HZ = 10_000;

const cupOf = (preset: string): Headphones => parseRig(preset).headphones as Headphones;
const cells = (values: number[]): string => values.map((value) => value.toFixed(2)).join(" | ");

async function compareOn(
  scan: string,
  side: "left" | "right",
  released: string,
  topHz: number,
): Promise<void> {
  const names = [released, `${released}-tuned`];
  // Layouts in one cup share its factorisations.
  const cup = { ...cupOf(released), drivers: names.flatMap((name) => cupOf(name).drivers) };
  const { speedOfSound } = parseRig(released);
  const { mesh, canal } = prepareScan(decodeMesh(readFileSync(sharedPath(`data/mesh/${scan}`))), { side });
  const ear = seatEar(mesh, cup, speedOfSound / SEATED_FOR_HZ, canal);
  const frequenciesHz = earFrequenciesHz(topHz);
  const responses = frequenciesHz.map((hertz) => canalResponse(ear, cup, hertz, speedOfSound));
  const fromOneKilohertz = (values: number[]): number[] => values.slice(frequenciesHz.indexOf(1000));
  for (const [index, name] of names.entries()) {
    const size = cup.drivers.length;
    const own = responses.map((each) => ({
      ...each,
      inCup: each.inCup.subarray(index * size, (index + 1) * size),
    }));
    const { levelErrorDb, ildErrorDb, withSpread, itdErrorPercent } = scoreEar(await loadRig(name), own);
    const means = [levelErrorDb, withSpread.levelErrorDb, ildErrorDb].map((db) => mean(fromOneKilohertz(db)));
    console.log(
      `| ${name}, ${scan}, ${side} | ${cells([...means, itdErrorPercent, ...fromOneKilohertz(levelErrorDb)])} |`,
    );
  }
}

if (SCANS.every((scan) => existsSync(sharedPath(`data/mesh/${scan}`)))) {
  console.log("| Mean dB over the band: | level | with spread | ILD | ITD % | level at 1, 2, 3 … kHz |");
  for (const side of ["right", "left"] as const) {
    for (const [released, topHz] of BANDS)
      for (const scan of SCANS) await compareOn(scan, side, released, topHz);
  }
} else console.log("Skipped the ears: the scans are absent.");

for (const released of ["rise-9", "rise-17", "rise-45"]) {
  const { drivers, cupRadius, reflection } = cupOf(released);
  const start = process.cpuUsage();
  const found = await layOutCup({ drivers: drivers.length, cupRadius, reflection, compareWith: released });
  const [tuned, before] = [found.errorDb, found.comparedErrorDb ?? []].map((db) => mean(db).toFixed(2));
  const seconds = (process.cpuUsage(start).user / 1e6).toFixed(0);
  console.log(
    `${released}: the search took ${seconds} s of one core. Its model gives ${before} → ${tuned} dB.`,
  );
}
