// The separation figures of docs/reference/figures.md: finished filters, heard by measured heads.
import { OTHER_HEADS } from "../test-support/raw-heads.ts";
import { hasSharedData } from "../test-support/shared-data.ts";
import { FULL_HEADS, meanScore, ownHeadScore, pairRig } from "../test-support/studies.ts";

const print = (label: string, figures: number[]): void =>
  console.log(`| ${label} | ${figures.map((figure) => figure.toFixed(1)).join(" | ")} |`);

if (hasSharedData) {
  console.log("Seven other heads, dB: separation 0.3–2, 2–4 and 4–16 kHz; colouration, side and centre");
  for (const azimuthDeg of [30, 10]) {
    print(`±${azimuthDeg}°, no filters`, await meanScore(null, OTHER_HEADS, azimuthDeg));
    for (const profile of ["robust", "exact"] as const) {
      print(
        `±${azimuthDeg}°, ${profile}`,
        await meanScore(pairRig(azimuthDeg, 1.4, profile), OTHER_HEADS, azimuthDeg),
      );
    }
  }
  console.log("exact at ±30°, heard by the head that it was designed for, dB over 0.3–8 kHz");
  for (const name of FULL_HEADS) print(name, (await ownHeadScore(name, 30)).slice(0, 1));
} else {
  console.log("Skipped: the measured heads are absent. Set EARFIELD_SHARED to their folder.");
}
