// Coupled spheres: what they cost, and what is lost where coupling is left out.

import { createDirectPlant } from "../src/acoustics/direct-plant.ts";
import { createHead, createPlantModel } from "../src/acoustics/plant.ts";
import { bodiesAt, speakerBodies } from "../src/acoustics/spheres/bodies.ts";
import { planCoupling } from "../src/acoustics/spheres/coupling-plan.ts";
import { composePoses } from "../src/geometry/pose.ts";
import { add } from "../src/geometry/vector.ts";
import { loadRig } from "../src/load/load-rig.ts";
import { type FrequencyGrid, fftGrid, listGrid } from "../src/math/frequency-grid.ts";
import { energyOf } from "../src/math/samples.ts";
import { powerToDb } from "../src/math/scalar.ts";
import { type RigObject, seatsOf } from "../src/rig/rig.ts";
import { sway } from "../test-support/moving-head.ts";

const POSES = 40;
const line = (ys: number[], cabinet?: object): RigObject["speakers"] =>
  ys.map((y) => ({ position: [1, y, 0], cabinet }));
const steps = (count: number, first: number, step: number): number[] =>
  Array.from({ length: count }, (_, at) => first + step * at);
const pair = (cabinet?: object): RigObject["speakers"] =>
  [30, -30].map((azimuth) => ({ azimuth, distance: 1.1, cabinet }));
const twoHeads: RigObject["listeners"] = [0.26, -0.26].map((y) => ({ position: [0, y, 0], head: "sphere" }));
const FOUR = [0.6, 0.3, -0.3, -0.6];
const RIGS: Record<string, RigObject> = {
  "One head, two cabinets": { speakers: pair({}), listeners: [{ head: "sphere" }] },
  "Two heads, four points": { speakers: line(FOUR), listeners: twoHeads },
  "Two heads, four cabinets": { speakers: line(FOUR, {}), listeners: twoHeads },
};
const DESIGN_GRID: FrequencyGrid = fftGrid(2048, 48_000);

/** Processor time, which other programs disturb less than they do the clock. */
function milliseconds(work: () => void): number {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

async function prepare(rig: RigObject, grid: FrequencyGrid) {
  const loaded = await loadRig(rig);
  const medium = { grid, speedOfSound: loaded.rig.speedOfSound };
  const heads = loaded.heads.map((_, listener) => createHead(loaded, listener, medium));
  const seats = seatsOf(loaded.rig);
  const { shares } = planCoupling(bodiesAt(loaded.rig, heads, seats), medium);
  return {
    seats,
    model: createPlantModel(loaded, grid),
    directAt: createDirectPlant(speakerBodies(loaded.rig), heads, medium),
    coupledToHz: grid.frequenciesHz[shares.lastIndexOf(1)] ?? 0,
  };
}

async function printSpeed(name: string, rig: RigObject, grid = DESIGN_GRID): Promise<void> {
  const { model, seats, coupledToHz } = await prepare(rig, grid);
  const full = milliseconds(() => model.plantAt(seats));
  const track = (): void => {
    for (let step = 0; step < POSES; step++)
      model.quickPlantAt(seats.map((seat) => composePoses(seat, sway(step / 30))));
  };
  track();
  const quick = milliseconds(track) / POSES;
  console.log(`| ${name} | ${(coupledToHz / 1000).toFixed(1)} | ${full.toFixed(0)} | ${quick.toFixed(2)} |`);
}

/** The power of the difference over the power of `wanted`, all paths and frequencies together. */
function errorDb(found: Float64Array, wanted: Float64Array): string {
  return powerToDb(energyOf(found.map((value, at) => value - wanted[at])) / energyOf(wanted)).toFixed(0);
}

console.log("| Rig | Coupled to, kHz | Full plant, ms | Quick plant, ms |");
for (const [name, rig] of Object.entries(RIGS)) await printSpeed(name, rig);
await printSpeed("KEMAR, two cabinets", { speakers: pair({}) });
await printSpeed("KEMAR, 16 cabinets 1 cm apart", { speakers: line(steps(16, -1.575, 0.21), {}) });
await printSpeed("One head, two points", { speakers: pair(), listeners: [{ head: "sphere" }] });
await printSpeed(
  "Two heads, 25 points, 50 frequencies",
  { speakers: line(steps(25, -0.6, 0.05)), listeners: twoHeads },
  listGrid(steps(50, 100, 100)),
);

console.log("\n| Error without coupling, dB | 0.5–4 kHz | 4–8 kHz | 8–16 kHz |");
for (const [name, rig] of Object.entries(RIGS)) {
  const errors = [];
  for (const band of [steps(12, 500, 310), steps(8, 4100, 530), steps(6, 8300, 1490)]) {
    const { model, directAt, seats } = await prepare(rig, listGrid(band));
    errors.push(errorDb(directAt(seats).transfer.data, model.plantAt(seats).transfer.data));
  }
  console.log(`| ${name} | ${errors.join(" | ")} |`);
}

console.log("\n| Quick plant's error, 0.5–4 kHz, dB | 2 mm | 1 cm | 5 cm | 20 cm |");
for (const [name, rig] of Object.entries(RIGS)) {
  const { model, seats } = await prepare(rig, listGrid(steps(12, 500, 310)));
  const errors = [0.002, 0.01, 0.05, 0.2].map((metres) => {
    const poses = seats.with(0, { ...seats[0], position: add(seats[0].position, [0, metres, 0]) });
    return errorDb(model.quickPlantAt(poses).transfer.data.slice(), model.plantAt(poses).transfer.data);
  });
  console.log(`| ${name} | ${errors.join(" | ")} |`);
}
