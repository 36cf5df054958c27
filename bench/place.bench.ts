// The whole built command, from starting Node to its answer.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Placement } from "../src/analysis/place/place.ts";
import { COMMAND, scratchFolder } from "./scratch.ts";

const twoSpheres = [0.26, -0.26].map((left) => ({ position: [0, left, 0], head: "sphere" }));
const cabinets = { speakers: [{ azimuth: 0, cabinet: {} }], listeners: twoSpheres };

const CASES: [name: string, rig: object, options: string][] = [
  ["4 of 25, two spheres", { listeners: twoSpheres }, "--line -0.6,0.6,0.05,1 --choose 4"],
  ["4 of 25 cabinets, two spheres", cabinets, "--line -0.6,0.6,0.05,1 --choose 4"],
  ["4 of 37, two spheres", { listeners: twoSpheres }, "--arc -90,90,5,1.5 --choose 4"],
  ["15 of 128, two spheres", { listeners: twoSpheres }, "--line -1.27,1.27,0.02,1 --choose 15"],
  ["15 of 128, KEMAR", {}, "--line -1.27,1.27,0.02,1 --choose 15"],
];

const folder = scratchFolder();
const rigPath = join(folder, "rig.json");
console.log("| Choice over 0.1–5 kHz | Search | Mean κ | Seconds |");
for (const [name, rig, options] of CASES) {
  writeFileSync(rigPath, JSON.stringify(rig));
  const command = [COMMAND, "place", rigPath, "--band", "100,5000", "--json", ...options.split(" ")];
  const startMs = performance.now();
  const printed = execFileSync(process.execPath, command, { encoding: "utf8", stdio: "pipe" });
  const seconds = (performance.now() - startMs) / 1000;
  const [{ search, meanCondition }] = (JSON.parse(printed) as Placement).bands;
  console.log(`| ${name} | ${search} | ${meanCondition.toFixed(2)} | ${seconds.toFixed(1)} |`);
}
