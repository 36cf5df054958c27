import { type LinePlot, type Placement, placeSpeakers } from "../src/analysis.ts";
import { mean } from "../src/math/scalar.ts";
import { table } from "./page.ts";
import { compare, decibels, each, type Finding, fixed, type Paper, type Study, steps } from "./study.ts";

type BandPlacement = Placement["bands"][number];
type Position = [x: number, y: number, z: number];
type Band = [lowHz: number, highHz: number];

interface Layout {
  label: string;
  head: "sphere" | "free-field";
  /** Metres along the line, or degrees round the semicircle. */
  stops: number[];
  positionAt(stop: number): Position;
}

const LINE: Layout = {
  label: "Spheres, line",
  head: "sphere",
  stops: steps(-0.6, 0.6, 0.05),
  positionAt: (left) => [1, left, 0],
};
const FREE_FIELD: Layout = { ...LINE, label: "Free field, line", head: "free-field" };
const SEMICIRCLE: Layout = {
  label: "Spheres, semicircle",
  head: "sphere",
  stops: steps(-90, 90, 5),
  positionAt: (degrees) => [
    1.5 * Math.cos((degrees * Math.PI) / 180),
    1.5 * Math.sin((degrees * Math.PI) / 180),
    0,
  ],
};
const LAYOUTS = [LINE, FREE_FIELD, SEMICIRCLE];

const PAPER_CHOICE = [-0.6, -0.3, 0.3, 0.6];
const WHOLE_BAND: Band = [100, 5000];
const SIX_BANDS: Band[] = [
  [100, 500],
  [500, 1000],
  [1000, 2000],
  [2000, 3000],
  [3000, 4000],
  [4000, 5000],
];
const FREQUENCIES_HZ = steps(100, 5000, 100);
const FREQUENCY_AXIS = { label: "Frequency (Hz)", range: [0, 5000] } as const;

async function place({ head, stops, positionAt }: Layout, bands: Band[]): Promise<BandPlacement[]> {
  const listeners = [0.26, -0.26].map((left) => ({
    position: [0, left, 0] as Position,
    head: { model: head, radius: 0.09 },
  }));
  const speakers = stops.map((stop) => ({ position: positionAt(stop) }));
  return (await placeSpeakers({ speakers, listeners }, { choose: 4, bands })).bands;
}

const listed = (values: number[]): string => values.join(", ").replaceAll("-", "−");
const stopsOf = ({ stops }: Layout, { speakers }: BandPlacement): number[] =>
  speakers.map((index) => stops[index]);
const meanDb = ({ meanCondition }: BandPlacement): number => 20 * Math.log10(meanCondition);

function within(bands: BandPlacement[], lowHz: number, highHz: number): { hz: number; db: number }[] {
  return bands
    .flatMap(({ frequenciesHz, conditionDb }) =>
      frequenciesHz.map((hz, bin) => ({ hz, db: conditionDb[bin] })),
    )
    .filter(({ hz }) => hz >= lowHz && hz <= highHz);
}

const peakOf = (bands: BandPlacement[], lowHz: number, highHz = 5000): { hz: number; db: number } =>
  within(bands, lowHz, highHz).reduce((peak, point) => (point.db > peak.db ? point : peak));

const averageDb = (bands: BandPlacement[], lowHz: number, highHz: number): number =>
  mean(within(bands, lowHz, highHz).map(({ db }) => db));

function conditionPlot(title: string, layouts: Layout[], results: BandPlacement[][]): LinePlot {
  return {
    title,
    x: FREQUENCY_AXIS,
    y: { label: "Condition number (dB)", range: [0, 40] },
    series: layouts.map((layout, index) => ({
      label: layout.label,
      colour: LAYOUTS.indexOf(layout),
      x: results[index].flatMap(({ frequenciesHz }) => frequenciesHz),
      y: results[index].flatMap(({ conditionDb }) => conditionDb),
    })),
  };
}

export const line: Study = {
  id: "masiero-line",
  title: "One choice on a line, against free field (figure 4a)",
  method:
    "The best four of 25 places, 0.05 m apart on a line 1 m ahead, over 0.1–5 kHz. In free field the ears are bare points.",
  async run() {
    const layouts = [LINE, FREE_FIELD];
    const results = await each(layouts, (layout) => place(layout, [WHOLE_BAND]));
    const findings = layouts.flatMap((layout, index): Finding[] => {
      const [paper, product] = [PAPER_CHOICE, stopsOf(layout, results[index][0])].map(
        (stops) => `${listed(stops)} m`,
      );
      const peak = peakOf(results[index], 2000, 3000);
      return [
        { what: `${layout.label}: choice`, paper, product, agrees: paper === product },
        {
          what: `${layout.label}: peak in 2–3 kHz`,
          paper: "near 2.5 kHz",
          product: `${peak.hz} Hz, ${decibels(peak.db)}`,
          agrees: Math.abs(peak.hz - 2500) <= 250,
        },
      ];
    });
    const [spheres, free] = results
      .map((bands) => peakOf(bands, 1000))
      .map(({ hz, db }) => `${decibels(db)} at ${hz} Hz`);
    const remarks = `The paper's text names only that peak. The highest above 1 kHz is ${spheres} with spheres, and ${free} in free field.`;
    return {
      findings,
      remarks,
      plots: [conditionPlot("The best four places for the whole band", layouts, results)],
    };
  },
};

const semicircle: Study = {
  id: "masiero-semicircle",
  title: "One choice on a semicircle (figure 4a)",
  method:
    "The best four places on a semicircle of 1.5 m, over 0.1–5 kHz. The paper's text gives no spacing, so these are 5° apart.",
  async run() {
    const layouts = [LINE, SEMICIRCLE];
    const results = await each(layouts, (layout) => place(layout, [WHOLE_BAND]));
    const [onLine, onArc] = results.map((bands) => averageDb(bands, 100, 1000));
    const peak = peakOf(results[1], 1000);
    return {
      findings: [
        {
          what: "No choice is good everywhere (taken as under 10 dB above 1 kHz)",
          paper: "none is",
          product: `the best peaks at ${decibels(peak.db)}`,
          agrees: peak.db > 10,
        },
        {
          what: "Mean below 1 kHz, against the line",
          paper: "lower",
          product: `${fixed(onArc)} against ${decibels(onLine)}`,
          agrees: onArc < onLine,
        },
      ],
      remarks: `The choice is ${listed(stopsOf(SEMICIRCLE, results[1][0]))}°.`,
      plots: [conditionPlot("Semicircle against line", layouts, results)],
    };
  },
};

function choicePlot(layout: Layout, unit: string, bands: BandPlacement[]): LinePlot {
  const x = bands.flatMap(({ lowHz, speakers }) => speakers.map(() => lowHz));
  return {
    title: `${layout.label}: the best places at each frequency`,
    x: FREQUENCY_AXIS,
    y: { label: `Place (${unit})` },
    series: [
      {
        label: "",
        x,
        y: bands.flatMap((band) => stopsOf(layout, band)),
        style: "markers",
        colour: LAYOUTS.indexOf(layout),
      },
    ],
  };
}

const perFrequency: Study = {
  id: "masiero-per-frequency",
  title: "A choice for each frequency (figures 4b, 5 and 8)",
  method: "The search is repeated every 100 Hz.",
  async run() {
    const results = await each(LAYOUTS, (layout) =>
      place(
        layout,
        FREQUENCIES_HZ.map((hz) => [hz, hz]),
      ),
    );
    const [spheres, free, arc] = results.map((bands) => averageDb(bands, 100, 1000));
    const symmetric = results[0].filter(
      ({ speakers: [a, b, c, d] }) => a + d === b + c && a + d === LINE.stops.length - 1,
    ).length;
    return {
      findings: [
        ...LAYOUTS.map(({ label }, index) =>
          compare(`${label}: worst above 1 kHz`, "under", 5, peakOf(results[index], 1100).db),
        ),
        {
          what: "Mean up to 1 kHz, spheres against free field",
          paper: "lower",
          product: `${fixed(spheres)} against ${decibels(free)}`,
          agrees: spheres < free,
        },
        {
          what: "Mean up to 1 kHz, semicircle against line",
          paper: "lower",
          product: `${fixed(arc)} against ${decibels(spheres)}`,
          agrees: arc < spheres,
        },
        {
          what: "Symmetric choices on the line",
          paper: "they tend to be",
          product: `${symmetric} of ${FREQUENCIES_HZ.length}`,
          agrees: 2 * symmetric > FREQUENCIES_HZ.length,
        },
      ],
      remarks: `The paper's 5 dB is a round figure for "above about 1 kHz". The means there are ${results.map((bands, index) => `${decibels(averageDb(bands, 1100, 5000))} (${LAYOUTS[index].label.toLowerCase()})`).join(", ")}.`,
      plots: [
        conditionPlot("The best four places at each frequency", LAYOUTS, results),
        choicePlot(LINE, "m", results[0]),
        choicePlot(SEMICIRCLE, "degrees", results[2]),
      ],
    };
  },
};

const sixBands: Study = {
  id: "masiero-six-bands",
  title: "Six bands (figure 6)",
  method:
    "A choice on the line for each band. The paper takes its bands from Kim, Deille and Nelson (2006) and its text does not list them, so these edges are earfield's own.",
  async run() {
    const layouts = [LINE, FREE_FIELD];
    const [spheres, free] = await each(layouts, (layout) => place(layout, SIX_BANDS));
    const [samePlaces] = await place({ ...FREE_FIELD, stops: stopsOf(LINE, spheres[5]) }, [SIX_BANDS[5]]);
    const why = `The paper sets its result against the one that Kim and others published, and explains the gain by the heads' shadows. Here both models get the same search on the same bands, and free field is free to choose other places. On the places that the spheres choose for the top band, free field gives ${decibels(meanDb(samePlaces))}. Without the paper's band edges, the cause of the difference cannot be settled.`;
    const rows = spheres.map((band, index) => [
      `${band.lowHz}–${band.highHz}`,
      listed(stopsOf(LINE, band)),
      fixed(meanDb(band)),
      listed(stopsOf(LINE, free[index])),
      fixed(meanDb(free[index])),
    ]);
    return {
      findings: [4, 5].map((index) =>
        compare(
          `Gain over free field, ${rows[index][0]} Hz`,
          "about",
          5,
          meanDb(free[index]) - meanDb(spheres[index]),
        ),
      ),
      remarks: `${why}\n\n${table(["Band, Hz", "Spheres, m", "Mean κ, dB", "Free field, m", "Mean κ, dB"], rows)}`,
      plots: [conditionPlot("The best four places in each of six bands", layouts, [spheres, free])],
    };
  },
};

export const masiero: Paper = {
  title: "Where to put four speakers for two listeners",
  introduction: `Masiero and Qiu, "Two listeners crosstalk cancellation system modelled by four point sources and two rigid spheres", Acta Acustica 95, 2009, doi:10.3813/AAA.918160.

The listeners are rigid spheres of radius 0.09 m with centres 0.52 m apart, and the sources are points. \`placeSpeakers\` tries every choice of four, and minimises the mean of the linear condition number κ. Decibels are 20 log₁₀ κ. The paper's band starts at 0 Hz, toward which κ rises steeply; this one starts at 100 Hz.`,
  studies: [line, semicircle, perFrequency, sixBands],
};
