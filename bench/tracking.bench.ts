// The moving-head figures of docs/reference/figures.md: rendered audio, heard by a measured head as it sways.
import {
  motionsFor,
  movingSeparationDb,
  record,
  renderMoving,
  sway,
  tone,
  worstSplatterDb,
} from "../test-support/moving-head.ts";
import { headPath, readHead } from "../test-support/raw-heads.ts";
import { hasSharedData } from "../test-support/shared-data.ts";
import { pairRig } from "../test-support/studies.ts";

const KU100 = "sofa-variants/thk_ku100_CIRC360_NF150";
const SECONDS = 20;

if (hasSharedData) {
  console.log(
    "Heard by the KU100, dB over 0.3–4 kHz: untracked, newest pose, predicted; then a 1 kHz tone's splatter",
  );
  const designs = {
    "exact, KU100": pairRig(30, 1.5, "exact", headPath(KU100)),
    "default, KEMAR": pairRig(30, 1.5, "robust"),
  };
  for (const [name, rig] of Object.entries(designs)) {
    for (const tracker of [
      { rateHz: 60, latencySeconds: 0.06 },
      { rateHz: 30, latencySeconds: 0.06, noisy: true },
    ]) {
      const track = record(sway, SECONDS, tracker);
      const figures: number[] = [];
      for (const mode of ["untracked", "latest", "predicted"] as const) {
        figures.push(
          await movingSeparationDb(
            rig,
            await readHead(KU100),
            sway,
            motionsFor(mode, track, tracker),
            SECONDS,
          ),
        );
      }
      figures.push(
        worstSplatterDb(
          await renderMoving(rig, tone(1000, SECONDS), motionsFor("predicted", track, tracker)),
          1000,
        ),
      );
      console.log(
        `| ${name} | ${tracker.rateHz} Hz${tracker.noisy ? ", noisy" : ""} | ${figures.map((figure) => figure.toFixed(1)).join(" | ")} |`,
      );
    }
  }
} else {
  console.log("Skipped: the measured heads are absent. Set EARFIELD_SHARED to their folder.");
}
