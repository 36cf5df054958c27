// The figures of docs/reference/figures.md on the average head, beside KEMAR. It was fitted to HUTUBS and SADIE,
// and the constants for placed sources were chosen on LISTEN. SONICOM only scores.
import { mean } from "../src/math/scalar.ts";
import { peopleOf } from "../test-support/raw-heads.ts";
import { hasSharedData } from "../test-support/shared-data.ts";
import { sourceErrors } from "../test-support/source-study.ts";
import { meanScore, pairRig } from "../test-support/studies.ts";

const HEADS = ["kemar", "average"];
/** The azimuths of 50° and more are those that each database measured. */
const DATABASES = [
  { database: "sonicom", azimuthsDeg: [0, 15, 30, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90] },
  { database: "listen", azimuthsDeg: [0, 15, 30, 45, 60, 75, 90] },
] as const;

const print = (label: string, figures: number[], digits = 2): void =>
  console.log(`| ${label} | ${figures.map((figure) => figure.toFixed(digits)).join(" | ")} |`);

if (hasSharedData) {
  console.log("±30°, anechoic, dB: separation 0.3–2, 2–4 and 4–16 kHz; colouration, side and centre");
  for (const { database } of DATABASES) {
    print(`${database}, no filters`, await meanScore(null, peopleOf(database), 30));
    for (const head of HEADS)
      print(
        `${database}, ${head}`,
        await meanScore(pairRig(30, 1.4, "robust", head), peopleOf(database), 30),
      );
  }

  for (const { database, azimuthsDeg } of DATABASES) {
    console.log(`Errors of placed sources on ${database}, at ${azimuthsDeg.join(", ")}°, then over 50–90°`);
    const withSideMean = (figures: number[]): number[] => [
      ...figures,
      mean(figures.filter((_, at) => azimuthsDeg[at] >= 50)),
    ];
    for (const head of HEADS) {
      const errors = await sourceErrors(pairRig(30, 1.4, "robust", head), peopleOf(database), [
        ...azimuthsDeg,
      ]);
      if (head === HEADS[0])
        print(
          "ILD, dB, the nearer speaker alone",
          withSideMean(errors.map(({ speakerIldDb }) => speakerIldDb)),
        );
      print(`ILD, dB, ${head}`, withSideMean(errors.map(({ ildDb }) => ildDb)));
      print(`ITD, µs, ${head}`, withSideMean(errors.map(({ itdSeconds }) => 1e6 * itdSeconds)), 0);
    }
  }
} else {
  console.log("Skipped: the measured heads are absent. Set EARFIELD_SHARED to their folder.");
}
