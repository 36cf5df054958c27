// The two-listener figures of docs/reference/figures.md: the preset's default filters, heard by pairs of measured heads.
import { createPlantModel } from "../src/acoustics/plant.ts";
import { bandMean, separationDb } from "../src/analysis/scores/measures.ts";
import { Designer } from "../src/design/designer.ts";
import { spectraOf } from "../src/design/fir.ts";
import { loadRig } from "../src/load/load-rig.ts";
import { fftGrid } from "../src/math/frequency-grid.ts";
import { parseRig } from "../src/rig/parse-rig.ts";
import { headPath } from "../test-support/raw-heads.ts";
import { HEADLINE_BANDS_HZ } from "../test-support/score.ts";
import { hasSharedData } from "../test-support/shared-data.ts";

const SIZE = 8192;
const PAIRS = [
  ["thk_ku100_L2702", "fabian_hor_med"],
  ["ari_nh12", "sonicom_a"],
];

if (hasSharedData) {
  console.log("Designed on two average heads; dB over 0.7–4, 0.3–2, 2–4 and 4–16 kHz");
  const grid = fftGrid(SIZE, 48_000);
  for (const heads of PAIRS) {
    for (const programme of ["separate", "shared"] as const) {
      const rig = { ...parseRig("two-listeners"), programme };
      const designer = new Designer(await loadRig(rig));
      const listeners = rig.listeners.map((listener, at) => ({ ...listener, head: headPath(heads[at]) }));
      const { transfer } = createPlantModel(await loadRig({ ...rig, listeners }), grid).plantAt(
        designer.seats,
      );
      const [withDb, withoutDb] = [spectraOf(designer.design(), SIZE), designer.wiring(grid)].map((drive) =>
        separationDb(transfer.times(drive)),
      );
      const figures = [[700, 4000], ...HEADLINE_BANDS_HZ].map(([lowHz, highHz]) => {
        return `${bandMean(withDb, grid, lowHz, highHz).toFixed(1)} (${bandMean(withoutDb, grid, lowHz, highHz).toFixed(1)})`;
      });
      console.log(`| ${heads.join(" and ")} | ${programme} | ${figures.join(" | ")} |`);
    }
  }
} else {
  console.log("Skipped: the measured heads are absent. Set EARFIELD_SHARED to their folder.");
}
