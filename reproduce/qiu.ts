import type { LinePlot } from "../src/analysis.ts";
import { mean } from "../src/math/scalar.ts";
import {
  average,
  CLIP_DB,
  cabinetAt,
  capAt,
  FREQUENCIES_HZ,
  filtersFor,
  levelAtOriginDb,
  type Matrices,
  meanBetween,
  plantOf,
  pointAt,
  rangeOf,
  type Speaker,
  scored,
  separationDb,
} from "./qiu-model.ts";
import { compare, decibels, each, type Paper, type Study } from "./study.ts";

const FREQUENCY_AXIS = { label: "Frequency (Hz)", range: [0, 4096] } as const;

const pair = (speakerOn: (side: number) => Speaker): Speaker[] => [1, -1].map(speakerOn);
const points = (spanDeg = 60, metres = 1): Speaker[] => pair((side) => pointAt((side * spanDeg) / 2, metres));

/** The first curve is the matched one. */
function separationPlot(title: string, labels: string[], curves: number[][]): LinePlot {
  return {
    title: `${title}, heard by a rigid sphere`,
    x: FREQUENCY_AXIS,
    y: { label: "Separation (dB)", range: [0, CLIP_DB] },
    series: curves.map((y, index) => ({
      label: labels[index],
      x: FREQUENCIES_HZ,
      y,
      style: index === 0 ? "dashed" : "line",
    })),
  };
}

/** What each of `playbacks` gives with filters designed for the first. */
async function mismatch(playbacks: Speaker[][], beta: number): Promise<number[][]> {
  const filters = await filtersFor(playbacks[0], beta);
  return each(playbacks, async (speakers) => separationDb(await plantOf(speakers), filters));
}

const sources: Study = {
  id: "qiu-cap",
  title: "Cap against point source (figures 2 and 3)",
  method:
    "The level 1 m in front of the cap, with no head, relative to a point source of the same volume velocity. Here agreement means within 1 dB, and 0.5 dB for the ripple.",
  async run() {
    const alone = await levelAtOriginDb([capAt(30, 1)]);
    const [wide, narrow] = await each([30, 10], (azimuthDeg) =>
      levelAtOriginDb(pair((side) => capAt(side * azimuthDeg, 1))),
    );
    const [[onAxis], [offAxis]] = await each([0, 30], (turnDeg) =>
      levelAtOriginDb([capAt(30, 1, turnDeg)], [2000]),
    );
    const ripple = Math.max(
      ...narrow.map((level, bin) =>
        Math.abs(FREQUENCIES_HZ[bin] - 2000) <= 500 ? Math.abs(level - alone[bin]) : 0,
      ),
    );
    const near = (what: string, paperDb: number, productDb: number, withinDb = 1) => ({
      ...compare(what, "about", paperDb, productDb),
      agrees: Math.abs(productDb - paperDb) <= withinDb,
    });
    const curves = {
      "Point source": await levelAtOriginDb([pointAt(30, 1)]),
      "One cabinet": alone,
      "Neighbour at 60°": wide,
      "Neighbour at 20°": narrow,
    };
    return {
      findings: [
        near("At 32 Hz", 0, alone[0]),
        near("At 4 kHz, nearing a baffled piston", 6, alone[alone.length - 1]),
        near("Largest ripple from a neighbour at 20°, 1.5–2.5 kHz", 1, ripple, 0.5),
        near("Loss 30° off axis at 2 kHz", 2, onAxis - offAxis),
      ],
      remarks: `The paper says that the level at 4 kHz is nearly 6 dB, that the ripple can be as large as about 1 dB, and that the loss off axis can be nearly 2 dB. These are upper limits, and each figure here is below its limit.`,
      plots: [
        {
          title: "Level 1 m in front of the source",
          x: FREQUENCY_AXIS,
          y: { label: "Level (dB)" },
          series: Object.entries(curves).map(([label, y]) => ({ label, x: FREQUENCIES_HZ, y })),
        },
      ],
    };
  },
};

export const pathGain: Study = {
  id: "qiu-path-gain",
  title: "Weaker crosstalk paths (figure 4)",
  method: "Point sources, β 0.012. On playback both crosstalk paths are multiplied by a gain.",
  async run() {
    const [plant, filters] = [await plantOf(points()), await filtersFor(points(), 0.012)];
    const gains = [1, 0.95, 0.9, 0.85, 0.8, 0.5];
    const weakened = (gain: number): Matrices =>
      plant.map((paths) =>
        paths.map((toEar, ear) =>
          toEar.map(([re, im], speaker) => (ear === speaker ? [re, im] : [gain * re, gain * im])),
        ),
      );
    const curves = gains.map((gain) => separationDb(weakened(gain), filters));
    return {
      findings: [
        compare("Matched, at its lowest", "about", 40, Math.min(...scored(curves[0]))),
        compare("× 0.95", "over", 30, average(curves[1])),
        compare("× 0.9", "about", 25, average(curves[2])),
        compare("× 0.8", "under", 20, average(curves[4])),
      ],
      remarks: `At × 0.8 the curve runs from ${rangeOf(curves[4])}, so whether it counts as under 20 dB depends on where it is read.`,
      plots: [
        separationPlot(
          "Weaker crosstalk paths",
          gains.map((gain) => `× ${gain}`),
          curves,
        ),
      ],
    };
  },
};

const distance: Study = {
  id: "qiu-distance",
  title: "Wrong distance (figure 8)",
  method: "Point sources, β 0.012. Both move straight away from the head.",
  async run() {
    const distances = [1, 1.1, 1.2, 1.3, 1.4, 1.5];
    const curves = await mismatch(
      distances.map((metres) => points(60, metres)),
      0.012,
    );
    return {
      findings: [compare("At 1.5 m", "over", 30, average(curves[5]))],
      plots: [
        separationPlot(
          "Designed for 1 m",
          distances.map((metres) => `${metres} m`),
          curves,
        ),
      ],
    };
  },
};

export const span: Study = {
  id: "qiu-span",
  title: "Wrong span (figure 9)",
  method: "Point sources, β 0.012. The span widens, and the distance stays.",
  async run() {
    const spans = [60, 61, 62, 63, 64, 65];
    const curves = await mismatch(
      spans.map((spanDeg) => points(spanDeg)),
      0.012,
    );
    return {
      findings: [
        compare("1° wider", "about", 30, average(curves[1])),
        compare("5° wider", "about", 15, average(curves[5])),
      ],
      plots: [
        separationPlot(
          "Designed for 60°",
          spans.map((spanDeg) => `${spanDeg}°`),
          curves,
        ),
      ],
    };
  },
};

const asymmetric: Study = {
  id: "qiu-asymmetric",
  title: "An asymmetric set-up (figure 6)",
  method:
    "The left source is at 30° and 0.5 m, the right at −60° and 0.866 m. The filters are for point sources, with β 0.035, and cabinets play them. The right cabinet either faces the head, or keeps the direction that it has in a symmetric pair, 30° away.",
  async run() {
    const designed = [pointAt(30, 0.5), pointAt(-60, 0.866)];
    const filters = await filtersFor(designed, 0.035);
    const cabinets = [0, -30].map((turnDeg) => [capAt(30, 0.5), capAt(-60, 0.866, turnDeg)]);
    const plants = await each([designed, ...cabinets], plantOf);
    const sides = ["Left", "Right"].map((name, input) => ({
      name,
      curves: plants.map((plant) => separationDb(plant, filters, input)),
    }));
    const bothInputs = (setUp: number, lowHz: number, highHz: number): number =>
      mean(sides.map(({ curves }) => meanBetween(curves[setUp], lowHz, highHz)));
    return {
      findings: sides.flatMap(({ name, curves }) => {
        const [matched, facing, fixed] = curves.map(average);
        return [
          compare(`${name} input, point sources`, "over", 40, matched),
          compare(`${name} input, cabinets facing the head`, "about", 30, facing),
          {
            what: `${name} input, further loss when not facing it`,
            paper: "a few dB",
            product: decibels(facing - fixed),
            agrees: facing - fixed >= 1 && facing - fixed <= 6,
          },
        ];
      }),
      remarks: `The paper gives one figure for both inputs. Taken together, they average ${decibels(bothInputs(1, 500, 4096))} with the cabinets facing the head. The further loss comes from the cap's beam, which narrows with frequency, as the paper also finds: over both inputs it is ${decibels(bothInputs(1, 500, 2000) - bothInputs(2, 500, 2000))} in 0.5–2 kHz and ${decibels(bothInputs(1, 3000, 4096) - bothInputs(2, 3000, 4096))} above 3 kHz.`,
      plots: sides.map(({ name, curves }) =>
        separationPlot(
          `${name} input`,
          ["Point sources", "Cabinets facing the head", "Right cabinet not turned"],
          curves,
        ),
      ),
    };
  },
};

const rotation: Study = {
  id: "qiu-rotation",
  title: "Turned cabinets (figure 11)",
  method:
    "Cabinets, β 0.03, designed facing the head. Both then turn 15° about the centres of their caps, or 10° inward about their own centres, which also moves the caps.",
  async run() {
    const aboutCaps = [0, -15, 15].map((turnDeg) => pair((side) => capAt(side * 30, 1, turnDeg)));
    const aboutCentres = pair((side) => cabinetAt(pointAt(side * 30, 1.1), 10));
    const curves = await mismatch([...aboutCaps, aboutCentres], 0.03);
    const [matched, outward, inward, moved] = curves.map(average);
    const top = curves.map((curve) => decibels(meanBetween(curve, 3000, 4096)));
    const [, widened] = await mismatch([points(), points(62)], 0.012);
    return {
      findings: [
        compare("Matched", "over", 40, matched),
        compare("15° outward", "about", 25, outward),
        compare("15° inward", "about", 25, inward),
        {
          what: "Inward against outward",
          paper: "lower",
          product: decibels(inward - outward),
          agrees: inward < outward,
        },
        compare("10° about the cabinets' centres", "about", 20, moved),
      ],
      remarks: `The means here include the low frequencies, where a cap has little direction, and the peaks that scattering between the cabinets makes. The paper does not say where it read its figures. Above 3 kHz the three turns give ${top[1]}, ${top[2]} and ${top[3]}. The paper puts the last case down to the change of span: the caps move by about 2° in all, and point sources 2° too far apart give ${decibels(average(widened))}.`,
      plots: [
        separationPlot(
          "Turned cabinets",
          ["Matched", "15° outward", "15° inward", "10° about the centres"],
          curves,
        ),
      ],
    };
  },
};

export const qiu: Paper = {
  title: "Mismatched and misaligned speakers",
  introduction: `Qiu, Masiero and Vorländer, "Channel separation of crosstalk cancellation systems with mismatched and misaligned sound sources", JASA, 2009, doi:10.1121/1.3206660.

The listener is a rigid sphere of radius 0.09 m. Sources span 60° at 1 m, and cabinets are spheres of 0.1 m with 30° caps. \`designFilters\` makes \`exact\` FIR filters, with the paper's β converted to earfield's scale, and they are scored on the plant from \`computeResponse\`. Separation is clipped at ${CLIP_DB} dB, as in the paper, and a single figure is its mean over 0.5–4.1 kHz.`,
  studies: [sources, pathGain, distance, span, asymmetric, rotation],
};
