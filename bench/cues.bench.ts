// The figures of docs/reference/figures.md: interaural cues of sources through the default filters, beside stereo panning.
import { mean } from "../src/math/scalar.ts";
import { OTHER_HEADS } from "../test-support/raw-heads.ts";
import { hasSharedData } from "../test-support/shared-data.ts";
import { isItdKept, sourceCues } from "../test-support/source-study.ts";

const AZIMUTHS_DEG = [0, 15, 30, 45, 60, 75, 90];

if (hasSharedData) {
  console.log(
    "| Azimuth | Real ITD, µs | ITD error, µs | panning | ILD error, dB | panning | Within 20% or 30 µs |",
  );
  const heads = [];
  for (const name of OTHER_HEADS)
    heads.push(
      await sourceCues(
        name,
        AZIMUTHS_DEG.flatMap((side) => [side, -side]),
      ),
    );
  for (const [at, azimuthDeg] of AZIMUTHS_DEG.entries()) {
    const cases = heads.flatMap((cues) => cues.slice(2 * at, 2 * at + (azimuthDeg === 0 ? 1 : 2)));
    const errors = (["itdSeconds", "ildDb"] as const).flatMap((cue) =>
      (["earfield", "panning"] as const).map((way) =>
        mean(cases.map((each) => Math.abs(each[way][cue] - each.real[cue]))),
      ),
    );
    const microseconds = [mean(cases.map(({ real }) => Math.abs(real.itdSeconds))), errors[0], errors[1]].map(
      (seconds) => (1e6 * seconds).toFixed(0),
    );
    const kept = cases.filter(({ earfield, real }) => isItdKept(earfield.itdSeconds, real.itdSeconds)).length;
    console.log(
      `| ±${azimuthDeg}° | ${microseconds.join(" | ")} | ${errors[2].toFixed(1)} | ${errors[3].toFixed(1)} | ${kept} of ${cases.length} |`,
    );
  }
} else {
  console.log("Skipped: the measured heads are absent. Set EARFIELD_SHARED to their folder.");
}
