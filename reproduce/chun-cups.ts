import { analyzeRig, type HeadphoneAnalysis, type LinePlot } from "../src/analysis.ts";
import { mean } from "../src/math/scalar.ts";
import { domeErrorDb } from "./chun-models.ts";
import { each, type Finding, fine, fixed, type Study, steps } from "./study.ts";

const TOP_HZ = 10_000;
const DOME_RADIUS_METRES = 0.015;
const analyses = new Map<string, HeadphoneAnalysis>();

/** Studies share their cups, since each takes seconds to solve. */
async function analyzeCup(drivers: number, cupRadius = 0.06, reflection = 0): Promise<HeadphoneAnalysis> {
  const key = `${drivers} ${cupRadius} ${reflection}`;
  const analysis =
    analyses.get(key) ??
    (await analyzeRig({ headphones: { drivers, cupRadius, reflection, earlessHead: "wide-patch" } }));
  if (analysis.kind !== "headphones") throw new Error("Expected an analysis of headphones.");
  analyses.set(key, analysis);
  return analysis;
}

const rises = (values: number[]): boolean => values.every((value, at) => at === 0 || value > values[at - 1]);
const upTo = ({ frequenciesHz }: HeadphoneAnalysis, curve: number[], topHz = TOP_HZ): number[] =>
  curve.filter((_, bin) => frequenciesHz[bin] <= topHz);
const canalDb = (analysis: HeadphoneAnalysis, topHz = TOP_HZ): number =>
  mean(upTo(analysis, analysis.canalErrorDb, topHz));

function under(what: string, limit: number, value: number, unit: " dB" | "%"): Finding {
  return {
    what,
    paper: `under ${limit}${unit}`,
    product: `${value.toFixed(2)}${unit}`,
    agrees: value < limit,
  };
}

/** Where the mean level error at the control points first passes `limitDb`, against the thesis's "about". */
function breakdown(what: string, paperKhz: number, limitDb: number, analysis: HeadphoneAnalysis): Finding {
  const { frequenciesHz, planes, levelErrorDb } = analysis;
  const horizontal = planes
    .filter(({ name }) => name === "horizontal")
    .flatMap((plane) => plane.levelErrorDb);
  const bin = levelErrorDb.findIndex((_, at) => mean(horizontal.map((row) => row[at])) > limitDb);
  const khz = frequenciesHz[bin] / 1000;
  return {
    what,
    paper: `about ${paperKhz} kHz`,
    product: bin < 0 ? "never" : `${fixed(khz)} kHz`,
    agrees: Math.abs(khz - paperKhz) <= 1,
  };
}

function cupPlot(
  title: string,
  key: "canalErrorDb" | "levelErrorDb" | "conditionNumbers",
  cups: HeadphoneAnalysis[],
  labels: string[],
): LinePlot {
  return {
    title,
    x: { label: "Frequency (Hz)", range: [0, TOP_HZ] },
    y: key === "conditionNumbers" ? { label: "σmax / σmin", scale: "log" } : { label: "Error (dB)" },
    series: cups.map((cup, at) => ({
      label: labels[at],
      x: upTo(cup, cup.frequenciesHz),
      y: upTo(cup, cup[key]),
    })),
  };
}

export const driverCount: Study = {
  id: "chun-drivers",
  title: "The number of drivers (sections 9.3 and 10.2)",
  method:
    'A 60 mm cup with R = 0. Control counts as failing where the mean level error at the control points, in the horizontal plane, passes 2 dB; the thesis says only that it rises sharply. "About" is within 1 kHz, and for the condition number a factor of 3.',
  async run() {
    const counts = [45, 17, 9, 5];
    const cups = await each(counts, (drivers) => analyzeCup(drivers));
    const labels = counts.map((drivers) => `${drivers} drivers`);
    const [errorsDb, conditions] = [
      cups.map((cup) => canalDb(cup)),
      cups.map((cup) => cup.conditionNumbers[0]),
    ];
    return {
      findings: [
        under("Level error, 45 drivers", 1, errorsDb[0], " dB"),
        under("Level error, 17 drivers", 1, errorsDb[1], " dB"),
        under("Level error, 9 drivers", 3, errorsDb[2], " dB"),
        {
          what: "Level error with 45, 17, 9 and 5",
          paper: "rises",
          product: errorsDb.map(fine).join(", "),
          agrees: rises(errorsDb),
        },
        {
          ...under("Level error up to 5 kHz, 5 drivers", 1, canalDb(cups[3], 5000), " dB"),
          paper: "good: under 1 dB",
        },
        ...[8, 6, 5].map((khz, at) => breakdown(`Control fails, ${labels[at + 1]}`, khz, 2, cups[at + 1])),
        under("ILD error, 45 drivers", 1, mean(upTo(cups[0], cups[0].ildErrorDb)), " dB"),
        under("Largest ITD error, 45 drivers", 0.18, cups[0].worstItdError.percent, "%"),
        under(
          "Largest ITD error, any number",
          0.5,
          Math.max(...cups.map((cup) => cup.worstItdError.percent)),
          "%",
        ),
        {
          what: "Condition number near 200 Hz, 45 drivers",
          paper: "8.6e+5",
          product: conditions[0].toExponential(1),
          agrees: Math.abs(Math.log(conditions[0] / 8.6e5)) < Math.log(3),
        },
        {
          what: "The same with 17, 9 and 5",
          paper: "falls",
          product: conditions
            .slice(1)
            .map((value) => Number(value.toPrecision(2)))
            .join(", "),
          agrees: rises(conditions.toReversed()),
        },
      ],
      remarks:
        "The thesis's ITD comes from the unregularised solution. These filters are regularised for real drivers and cut to a few milliseconds, and their sources lie between the directions that were solved. Above the frequency that a layout controls, they hand over to the nearest drivers at the right level, so the error levels off where the thesis's keeps growing.",
      plots: [
        cupPlot("Level error near the canal, by number of drivers", "canalErrorDb", cups, labels),
        cupPlot("Mean level error at the control points", "levelErrorDb", cups, labels),
        cupPlot("Condition number, by number of drivers", "conditionNumbers", cups, labels),
      ],
    };
  },
};

/** The mean over the thesis's frequencies, and over directions every 15° from the cup's axis to its floor. */
export const meanDomeErrorDb = (cupRadius: number, reflection: number): number =>
  mean(
    steps(200, TOP_HZ, 200).flatMap((hertz) =>
      steps(0, 6, 1).map((step) =>
        domeErrorDb(
          { cupRadius, reflection, domeRadius: DOME_RADIUS_METRES },
          hertz,
          Math.cos((step * Math.PI) / 12),
        ),
      ),
    ),
  );

export const reflection: Study = {
  id: "chun-reflection",
  title: "The wall's reflection (section 10.3)",
  method:
    "45 drivers in a 60 mm cup. The thesis's error comes from sound that the ear scatters and the wall returns, which an empty cup cannot show. So a series in `reproduce/` adds a stand-in for the ear: a rigid dome of 15 mm radius in a hemispherical cup, with ideal drivers that were set for the empty cup.",
  async run() {
    const solved = [0, 0.5, 0.9, 1];
    const cups = await each(solved, (value) => analyzeCup(45, 0.06, value));
    const emptyDb = cups.map((cup) => canalDb(cup));
    const x = steps(0, 1, 0.1);
    const [large, small] = [0.06, 0.04].map((radius) => x.map((value) => meanDomeErrorDb(radius, value)));
    const itdPercent = cups.map((cup) => cup.worstItdError.percent);
    return {
      findings: [
        {
          what: "Level error on the dome, R = 0, 0.2, 0.5 and 1",
          paper: "rises with R",
          product: [0, 2, 5, 10].map((at) => fine(large[at])).join(", "),
          agrees: rises(large),
        },
        {
          what: "The same in a 40 mm cup",
          paper: "rises with R",
          product: [0, 2, 5, 10].map((at) => fine(small[at])).join(", "),
          agrees: rises(small),
        },
        {
          what: "Level error in the empty cup, R = 0, 0.5, 0.9 and 1",
          paper: "rises with R",
          product: emptyDb.map(fine).join(", "),
          agrees: rises(emptyDb.map((errorDb) => Math.round(10 * errorDb))),
        },
        under("Largest ITD error, R = 0 and 0.5", 0.7, Math.max(itdPercent[0], itdPercent[1]), "%"),
        under("Largest ITD error, R = 0.9", 0.7, itdPercent[2], "%"),
        under("Largest ITD error, R = 1", 0.7, itdPercent[3], "%"),
      ],
      remarks:
        "A smooth dome has no concha to resonate, so it shows the trend and not the thesis's sizes. In the empty cup, the design undoes a moderate reflection. At R = 1 the cup keeps the losses of a tight cushion and of the air at its wall, which the thesis leaves out, and its filters are four times as long. The time difference then holds. The level does not hold once something is inside, so **a hard cup still needs a lining**.",
      plots: [
        {
          title: "Mean level error, by the wall's reflection",
          x: { label: "Reflection coefficient R" },
          y: { label: "Error (dB)" },
          series: [
            { label: "Dome, 60 mm cup", x, y: large },
            { label: "Dome, 40 mm cup", x, y: small },
            { label: "Empty 60 mm cup, FIR filters", x: solved, y: emptyDb, style: "markers" },
          ],
        },
      ],
    };
  },
};

export const cupSize: Study = {
  id: "chun-cup-size",
  title: "A smaller cup (section 10.4)",
  method:
    'A 40 mm cup against the 60 mm one, with R = 0. "Alike" is within 25%, and "about" within 1 kHz. The last row is the preset `rise-9`.',
  async run() {
    const cups = await each(
      [
        [17, 0.06],
        [17, 0.04],
        [9, 0.06],
        [9, 0.04],
      ],
      ([drivers, radius]) => analyzeCup(drivers, radius),
    );
    const labels = cups.map(
      ({ designCup }) => `${designCup.drivers} drivers, ${1000 * designCup.cupRadius} mm`,
    );
    const [large17, small17, large9, small9] = cups.map((cup) => canalDb(cup));
    return {
      findings: [
        {
          what: "Level error, 17 drivers, 60 and 40 mm",
          paper: "the large cup is better",
          product: `${fine(large17)}, ${fine(small17)}`,
          agrees: large17 < small17,
        },
        {
          what: "Level error, 9 drivers, 60 and 40 mm",
          paper: "alike",
          product: `${fine(large9)}, ${fine(small9)}`,
          agrees: Math.max(large9, small9) < 1.25 * Math.min(large9, small9),
        },
        breakdown("Control error passes 3 dB, 17 drivers, 40 mm", 9, 3, cups[1]),
        breakdown("Control error passes 3 dB, 9 drivers, 40 mm", 7, 3, cups[3]),
        under(
          "Largest ITD error, 40 mm",
          1,
          Math.max(cups[1].worstItdError.percent, cups[3].worstItdError.percent),
          "%",
        ),
        under("Level error, 9 drivers, 40 mm, R = 0.2", 3, canalDb(await analyzeCup(9, 0.04, 0.2)), " dB"),
      ],
      remarks:
        "Nothing scatters in an empty cup, so the small cup does not pay for having its wall nearer the ear. The dome above does show that cost, at R = 0. The control error passes 3 dB later than in the thesis. Two things differ: the angles of the drivers, and that these filters make up the level that least squares loses.",
      plots: [cupPlot("Level error near the canal, by size of cup", "canalErrorDb", cups, labels)],
    };
  },
};
