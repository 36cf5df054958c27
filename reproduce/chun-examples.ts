import type { LinePlot, Series } from "../src/analysis.ts";
import { conditionNumber } from "../src/math/condition.ts";
import { mean } from "../src/math/scalar.ts";
import type { TransferMatrix } from "../src/math/transfer-matrix.ts";
import {
  type Body,
  type Complex,
  leastSquares,
  type Point,
  planeField,
  plus,
  scaled,
  sizeOf,
  tabulate,
  turn,
  wavenumberOf,
} from "./chun-models.ts";
import { type Finding, fine, type Study, steps } from "./study.ts";

const entryOf = (matrix: TransferMatrix, row: number, bin: number): Complex => [
  matrix.path(row, 0)[2 * bin],
  matrix.path(row, 0)[2 * bin + 1],
];
const gapOf = (a: Complex, b: Complex): number => sizeOf(plus(a, scaled(b, -1)));

const SECONDARY_METRES = 0.1;
const TUBES = [
  { endMetres: 0.8, reflection: 1 },
  { endMetres: 0.6, reflection: 0.5 },
];

/** Eq. 5.5: places × one plane source of unit strength, at 1 kHz, with ρc = 416.5 and unit area. */
const tubeField = ({ endMetres, reflection }: (typeof TUBES)[number], places: number[], source: number) =>
  tabulate(places, [source], [1000], (x, y, k) =>
    scaled(plus(turn(-k * (x - y)), scaled(turn(k * (x - 2 * endMetres + y)), reflection)), 416.5 / 2),
  );

export const tube: Study = {
  id: "chun-tube",
  title: "A tube (figures 5.2 and 5.3)",
  method:
    "The thesis's closed form for a tube, at 1 kHz. A source at 0.1 m stands in for one at 0. The package's internal least-squares solver finds its strength from two points in the first tube, and that strength then plays in both. Agreement means within a millionth.",
  async run() {
    const points = [0.3, 0.35];
    const strength = leastSquares(
      tubeField(TUBES[0], points, SECONDARY_METRES),
      tubeField(TUBES[0], points, 0),
    );
    const [found, exact] = [entryOf(strength, 0, 0), turn(-wavenumberOf(1000) * SECONDARY_METRES)];
    const polar = (value: Complex): string =>
      `${sizeOf(value).toFixed(4)} at ${((180 / Math.PI) * Math.atan2(value[1], value[0])).toFixed(2).replace("-", "−")}°`;
    const findings: Finding[] = [
      {
        what: "Source strength, e^(−jky)",
        paper: polar(exact),
        product: polar(found),
        agrees: gapOf(found, exact) < 1e-6,
      },
    ];
    const series = TUBES.flatMap((pipe, colour): Series[] => {
      const x = steps(SECONDARY_METRES, pipe.endMetres, 0.02);
      const [wanted, heard] = [
        tubeField(pipe, x, 0),
        tubeField(pipe, x, SECONDARY_METRES).times(strength),
      ].map((field) => x.map((_, row) => entryOf(field, row, 0)));
      const error =
        Math.max(...wanted.map((value, at) => gapOf(value, heard[at]))) / Math.max(...wanted.map(sizeOf));
      const label = `End at ${pipe.endMetres} m, R = ${pipe.reflection}`;
      findings.push({
        what: `${label}: largest error, over the peak`,
        paper: "none",
        product: error.toExponential(0),
        agrees: error < 1e-6,
      });
      return [
        { label, x, y: wanted.map(([re]) => re), colour },
        { label: "", x, y: heard.map(([re]) => re), colour, style: "markers" },
      ];
    });
    const axes = { x: { label: "Place (m)" }, y: { label: "Real part of the pressure (Pa)" } };
    return {
      findings,
      plots: [{ title: "The tube: wanted (lines) and reproduced (circles)", ...axes, series }],
    };
  },
};

/** 20 points, evenly round a square. */
const square = (side: number): Point[] =>
  steps(-0.4, 0.4, 0.2).flatMap((along): Point[] => [
    [side / 2, along * side],
    [-side / 2, along * side],
    [along * side, side / 2],
    [along * side, -side / 2],
  ]);

const HZ = steps(100, 3000, 100);
const MICROPHONES = [...square(0.5), ...square(0.46)];
const SOURCES = square(3);
const PRIMARY: Point[] = [[-1, 0]];
const CYLINDER: Body = { centre: [0, 0], halfAxes: [0.1, 0.1], reflection: 1 };
const ELLIPSE: Body = { centre: [0, 0], halfAxes: [0.15, 0.08], reflection: 0.5 };

const plantWith = (bodies: Body[]): TransferMatrix => planeField(MICROPHONES, SOURCES, bodies, HZ);
const targetWith = (bodies: Body[]): TransferMatrix => planeField(MICROPHONES, PRIMARY, bodies, HZ);
const within = (values: number[], lowHz: number, highHz: number): number[] =>
  values.filter((_, bin) => HZ[bin] >= lowHz && HZ[bin] <= highHz);

/** [frequency]: the mean size of the level error over the microphones. */
function levelErrorDb(wanted: TransferMatrix, heard: TransferMatrix): number[] {
  const ratio = (row: number, bin: number): number =>
    sizeOf(entryOf(heard, row, bin)) / sizeOf(entryOf(wanted, row, bin));
  return HZ.map((_, bin) => mean(MICROPHONES.map((_, row) => Math.abs(20 * Math.log10(ratio(row, bin))))));
}

function conditionNumbers(plant: TransferMatrix): number[] {
  const matrix = new Float64Array(2 * plant.rows * plant.columns);
  return HZ.map((_, bin) => {
    plant.readBin(bin, matrix);
    return conditionNumber(matrix, plant.rows, plant.columns);
  });
}

const logPlot = (title: string, label: string, curves: { label: string; y: number[] }[]): LinePlot => ({
  title,
  x: { label: "Frequency (Hz)" },
  y: { label, scale: "log" },
  series: curves.map((curve) => ({ ...curve, x: HZ })),
});

export const oneBody: Study = {
  id: "chun-one-body",
  title: "One body in a plane (figures 5.13 and 5.14)",
  method:
    '20 line sources on a 3 m square control 20 pairs of points on a 0.5 m square, in place of a source 1 m from its centre. Their strengths are found with no body there, and then play round a body. The fields come from a small model in `reproduce/` (fundamental solutions), and the strengths from the package\'s internal solver. The text gives no sizes: here the rigid cylinder is 0.2 m across, and the ellipse, with R = 0.5, is 0.3 by 0.16 m. "Successful" counts as a mean level error under 1 dB.',
  async run() {
    const cases = Object.entries({ "No body": [], Cylinder: [CYLINDER], Ellipse: [ELLIPSE] }).map(
      ([label, bodies]) => ({
        label,
        plant: plantWith(bodies),
        target: targetWith(bodies),
      }),
    );
    const [free, ...others] = cases.map(({ plant, target }) => leastSquares(plant, target));
    const errors = cases.map(({ label, plant, target }) => ({
      label,
      y: levelErrorDb(target, plant.times(free)),
    }));
    const spread = HZ.map((_, bin) => {
      const [reference, ...rest] = [free, ...others].map((drive) =>
        SOURCES.map((_, row) => sizeOf(entryOf(drive, row, bin))),
      );
      return (
        (100 *
          Math.max(...rest.flatMap((sizes) => sizes.map((size, at) => Math.abs(size - reference[at]))))) /
        Math.max(...reference)
      );
    });
    const conditions = cases.map(({ label, plant }) => ({ label, y: conditionNumbers(plant) }));
    const bandDb = (lowHz: number, highHz: number): number =>
      mean(errors.flatMap(({ y }) => within(y, lowHz, highHz)));
    const [worstSpread, lowCondition] = [Math.max(...within(spread, 300, 1500)), conditions[0].y[0]];
    const spreads = [300, 700, 1100, 1500].map((hz) => `${spread[HZ.indexOf(hz)].toFixed(2)}% at ${hz} Hz`);
    return {
      findings: [
        ...errors.map(({ label, y }) => {
          const errorDb = mean(within(y, 300, 1500));
          return {
            what: `${label}, 0.3–1.5 kHz`,
            paper: "successful",
            product: fine(errorDb),
            agrees: errorDb < 1,
          };
        }),
        {
          what: "Error above 1.5 kHz",
          paper: "large",
          product: fine(bandDb(1600, 3000)),
          agrees: bandDb(1600, 3000) > 1,
        },
        {
          what: "Error below 300 Hz",
          paper: "large",
          product: fine(bandDb(100, 200)),
          agrees: bandDb(100, 200) > 1,
        },
        {
          what: "Condition number at 100 Hz",
          paper: "ill-conditioned",
          product: lowCondition.toExponential(0),
          agrees: lowCondition > 1e4,
        },
        {
          what: "Change in the best strengths with a body, 0.3–1.5 kHz",
          paper: "under 0.4%",
          product: `up to ${worstSpread.toFixed(1)}%`,
          agrees: worstSpread < 0.4,
        },
      ],
      remarks: `The thesis puts its error in the bass down to ill-conditioning. The matrix is ill-conditioned here too, but that only magnifies errors in the data, and these fields are in double precision with next to none. Above 1.5 kHz the error does rise, as the plot shows, but its mean stays under 1 dB with these bodies and places. The best strengths are independent of the body only where the sources can match the field, and where the matrix is conditioned well enough to fix them, which it is not at 300 Hz. Relative to the largest, they change by ${spreads.join(", ")}. The thesis does not say at which frequencies its figure holds.`,
      plots: [
        logPlot("One body: mean level error at the microphones", "Error (dB)", errors),
        logPlot("One body: condition number", "σmax / σmin", conditions),
      ],
    };
  },
};

export const twoBodies: Study = {
  id: "chun-two-bodies",
  title: "Two bodies in a plane (figures 6.15 to 6.18)",
  method:
    "The same model, with a second cylinder outside the square, at right angles to the source. The strengths are found with the cylinder inside, which is then swapped for a rigid ellipse. The outer body stands for the head, and the inner one for the ear. Figures are means over 0.3–1.5 kHz.",
  async run() {
    const ellipse = { ...ELLIPSE, reflection: 1 };
    const [withCylinder, withEllipse] = [plantWith([CYLINDER]), plantWith([ellipse])];
    const cases = [0.5, 1, 2].map((metres) => {
      const outer: Body = { ...CYLINDER, centre: [0, metres] };
      const target = targetWith([CYLINDER, outer]);
      const strengths = leastSquares(withCylinder, target);
      const same = levelErrorDb(target, withCylinder.times(strengths));
      const y = levelErrorDb(targetWith([ellipse, outer]), withEllipse.times(strengths));
      return { label: `Ellipse, ${metres} m apart`, same, y };
    });
    const sameDb = mean(within(cases[0].same, 300, 1500));
    const swappedDb = cases.map(({ y }) => mean(within(y, 300, 1500)));
    return {
      findings: [
        {
          what: "Two cylinders, 0.5 m apart",
          paper: "successful",
          product: fine(sameDb),
          agrees: sameDb < 1,
        },
        {
          what: "After the swap",
          paper: "worse",
          product: fine(swappedDb[0]),
          agrees: swappedDb[0] > sameDb,
        },
        {
          what: "After the swap, 0.5, 1 and 2 m apart",
          paper: "better with distance",
          product: swappedDb.map(fine).join(", "),
          agrees: swappedDb[0] > swappedDb[1] && swappedDb[1] > swappedDb[2],
        },
      ],
      plots: [
        logPlot("Two bodies: mean level error at the microphones", "Error (dB)", [
          ...cases.map(({ label, y }) => ({ label, y })),
          { label: "Cylinder, 0.5 m apart", y: cases[0].same },
        ]),
      ],
    };
  },
};
