// A real pinna in each preset's cup. Another head or ear may be named by EARFIELD_EAR.
import { existsSync, readFileSync } from "node:fs";
import { seatEar } from "../src/acoustics/cups/ear-seat.ts";
import { canalResponse, earFrequenciesHz } from "../src/analysis/scores/ear.ts";
import { scoreEar } from "../src/analysis/scores/ear-score.ts";
import { decodeMesh } from "../src/io/mesh.ts";
import { loadRig } from "../src/load/load-rig.ts";
import { sharedPath } from "../test-support/shared-data.ts";

const TOP_HZ = 10_000;
/** Layouts in one cup share its factorisations. */
const CUPS = [["rise-45", "rise-17", "rise-5"], ["rise-9"]];
const path = process.env.EARFIELD_EAR ?? sharedPath("data/mesh/head_full.ply");
if (!existsSync(path)) {
  console.log(`Skipped: there is no mesh at ${path}.`);
  process.exit(0);
}

const mesh = decodeMesh(readFileSync(path));
const frequenciesHz = earFrequenciesHz(TOP_HZ);
const row = (name: string, values: number[]): void =>
  console.log(`| ${name} | ${values.map((value) => value.toFixed(2)).join(" | ")} |`);
console.log(`| Mean error, dB, at kHz | ${frequenciesHz.map((hertz) => hertz / 1000).join(" | ")} |`);
for (const names of CUPS) {
  const rigs = await Promise.all(names.map((name) => loadRig(name)));
  const cups = rigs.flatMap(({ rig }) => rig.headphones ?? []);
  const { speedOfSound } = rigs[0].rig;
  const cup = { ...cups[0], drivers: cups.flatMap(({ drivers }) => drivers) };
  const start = process.cpuUsage();
  const ear = seatEar(mesh, cup, speedOfSound / TOP_HZ);
  const responses = frequenciesHz.map((hertz) => canalResponse(ear, cup, hertz, speedOfSound));
  console.log(
    `${ear.triangles.length} triangles, ${(process.cpuUsage(start).user / 1e6).toFixed(0)} s of one core`,
  );
  let first = 0;
  names.forEach((name, index) => {
    const end = first + 2 * cups[index].drivers.length;
    const score = scoreEar(
      rigs[index],
      responses.map((response) => ({ ...response, inCup: response.inCup.subarray(first, end) })),
    );
    first = end;
    row(`${name} level`, score.levelErrorDb);
    row(`${name} level, with spread`, score.withSpread.levelErrorDb);
    row(`${name} ILD`, score.ildErrorDb);
    row(`${name} ITD %, without and with spread`, [score.itdErrorPercent, score.withSpread.itdErrorPercent]);
  });
}
