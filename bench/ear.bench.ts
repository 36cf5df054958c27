// Scanned ears in the presets' cups. EARFIELD_EAR names another head or ear, and EARFIELD_EAR_CASES picks from
// "presets", "ears", "sizes", "off" and "finer", with commas between. Each row takes about half a minute.
import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { insidePointsOf } from "../src/acoustics/bem/mesh-solver.ts";
import { canalInCup } from "../src/acoustics/cups/ear-in-cup.ts";
import { type SeatedEar, seatEar } from "../src/acoustics/cups/ear-seat.ts";
import { type EarSide, prepareScan } from "../src/acoustics/cups/scan/scan.ts";
import type { LoadedRig } from "../src/acoustics/loaded-rig.ts";
import { canalResponse, earFrequenciesHz } from "../src/analysis/scores/ear.ts";
import { type CanalResponse, scoreEar } from "../src/analysis/scores/ear-score.ts";
import { moved, pointIn, triangleOf } from "../src/geometry/mesh.ts";
import { add, scale, type Vector3 } from "../src/geometry/vector.ts";
import { decodeMesh } from "../src/io/mesh.ts";
import { loadRig } from "../src/load/load-rig.ts";
import type { Cup } from "../src/rig/cup-geometry.ts";
import { sharedPath } from "../test-support/shared-data.ts";

const TOP_HZ = 10_000;
const SPEED_OF_SOUND = 343;
/** Up and back, which takes the pinna toward the wall. */
const OFF_METRES: Vector3 = [-0.003 * Math.SQRT1_2, 0.003 * Math.SQRT1_2, 0];
const FINER_HZ = [6000, 9000];
const FINER_WALL = 1.25;

const paths = process.env.EARFIELD_EAR
  ? [process.env.EARFIELD_EAR]
  : ["head_full.ply", "mesh2hrtf_example_head_16kHz.ply"].map((name) => sharedPath(`data/mesh/${name}`));
if (!paths.every((path) => existsSync(path))) {
  console.log(`Skipped: there is no mesh at ${paths.join(" or ")}.`);
  process.exit(0);
}
const cases = (process.env.EARFIELD_EAR_CASES ?? "presets,ears").split(",");
const frequenciesHz = earFrequenciesHz(TOP_HZ);
const wavenumberAt = (hertz: number): number => (2 * Math.PI * hertz) / SPEED_OF_SOUND;
const responsesOf = (ear: SeatedEar, cup: Cup): CanalResponse[] =>
  frequenciesHz.map((hertz) => canalResponse(ear, cup, hertz, SPEED_OF_SOUND));

function cupOf({ rig }: LoadedRig): Cup {
  if (!rig.headphones) throw new Error(`${rig.name} has no cups.`);
  return rig.headphones;
}

function seated(path: string, side: EarSide, cup: Cup, size = 1): SeatedEar {
  const { mesh, canal } = prepareScan(decodeMesh(readFileSync(path)), { side });
  const resized = moved(mesh, (vertex) => scale(vertex, size));
  return seatEar(resized, cup, SPEED_OF_SOUND / TOP_HZ, canal && scale(canal, size));
}

function report(name: string, loaded: LoadedRig, responses: CanalResponse[]): void {
  const score = scoreEar(loaded, responses);
  const row = (what: string, values: number[]): void =>
    console.log(`| ${name}: ${what} | ${values.map((value) => value.toFixed(2)).join(" | ")} |`);
  row("level", score.levelErrorDb);
  row("level, with spread", score.withSpread.levelErrorDb);
  row("ILD", score.ildErrorDb);
  row("ITD %, without and with spread", [score.itdErrorPercent, score.withSpread.itdErrorPercent]);
}

const shifted = (ear: SeatedEar): SeatedEar => ({
  ...ear,
  triangles: ear.triangles.map(({ corners }) => triangleOf(corners.map((point) => add(point, OFF_METRES)))),
  insidePoints: ear.insidePoints.map((point) => add(point, OFF_METRES)),
});

/** The same shape, with each triangle cut into four. */
function quartered(ear: SeatedEar): SeatedEar {
  const triangles = ear.triangles.flatMap((whole) => {
    const [a, b, c] = whole.corners;
    const [ab, bc, ca] = [pointIn(whole, 0.5, 0), pointIn(whole, 0.5, 0.5), pointIn(whole, 0, 0.5)];
    return [
      triangleOf([a, ab, ca]),
      triangleOf([ab, b, bc]),
      triangleOf([ca, bc, c]),
      triangleOf([ab, bc, ca]),
    ];
  });
  const microphone = ear.microphone.flatMap(({ triangle, area }) =>
    [0, 1, 2, 3].map((part) => ({ triangle: 4 * triangle + part, area: area / 4 })),
  );
  return { ...ear, triangles, microphone, insidePoints: insidePointsOf(triangles) };
}

console.log(`| Mean error, dB, at kHz | ${frequenciesHz.map((hertz) => hertz / 1000).join(" | ")} |`);
const loaded = await loadRig("rise-45");
const cup = cupOf(loaded);
for (const path of paths) {
  for (const side of ["left", "right"] as const) {
    const name = `${basename(path)}, ${side}`;
    if (["ears", "off", "finer"].some((wanted) => cases.includes(wanted))) {
      const ear = seated(path, side, cup);
      const responses = responsesOf(ear, cup);
      report(name, loaded, responses);
      if (cases.includes("off")) {
        // Only the cup moves: the real source is heard by the ear where it was.
        const inMovedCup = responses.map((response) => ({
          ...response,
          inCup: canalInCup(shifted(ear), cup, wavenumberAt(response.frequencyHz)),
        }));
        report(`${name}, cup 3 mm off`, loaded, inMovedCup);
      }
      if (cases.includes("finer")) {
        const finer = responses.map((response) =>
          FINER_HZ.includes(response.frequencyHz)
            ? canalResponse(quartered(ear), cup, response.frequencyHz, SPEED_OF_SOUND, FINER_WALL)
            : response,
        );
        report(`${name}, finer at ${FINER_HZ.join(", ")} Hz`, loaded, finer);
      }
    }
    for (const size of cases.includes("sizes") ? [0.9, 1.1] : [])
      report(`${name}, × ${size}`, loaded, responsesOf(seated(path, side, cup, size), cup));
  }
}
for (const name of cases.includes("presets") ? ["rise-17", "rise-9", "rise-5"] : []) {
  const preset = await loadRig(name);
  report(name, preset, responsesOf(seated(paths[0], "right", cupOf(preset)), cupOf(preset)));
}
