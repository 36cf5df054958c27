import { mean } from "../src/math/scalar.ts";
import { hasSharedData } from "../test-support/shared-data.ts";
import { majdakTable } from "../test-support/studies.ts";
import { compare, decibels, fixed, type Paper, type Study } from "./study.ts";

const BANDS = ["0.3–8 kHz", "0.3–2 kHz", "4–16 kHz"];

/** Table IV's means over listeners. The last row is the text's mean over all foreign filters. */
const ROWS = [
  { key: "none", label: "No filters", paperDb: [14.8, 8.1, 17.1] },
  { key: "own", label: "Own head's filters", paperDb: [68.4, 50.4, 58.5] },
  { key: "kemar", label: "KEMAR's filters", paperDb: [16.6, 16.5, 12.6] },
  { key: "other", label: "Another head's filters", paperDb: [15, 15, 13.2] },
] as const;

const tableFour: Study = {
  id: "majdak-table-4",
  title: "Separation with own and foreign filters (Table IV)",
  method:
    "Speakers at ±45°, `exact` filters from `designFilters`, β 0.005. The paper averages over eight listeners. Here three of them listen, NH12, NH14 and NH15 of the ARI database, through their measured responses as they are.",
  unavailable: hasSharedData
    ? undefined
    : "it needs data/hrtf/ari_nh12.sofa, ari_nh14.sofa and ari_nh15.sofa in the folder that EARFIELD_SHARED names.",
  async run() {
    const computed = await majdakTable();
    const shortfallDb = mean(ROWS[1].paperDb.map((paperDb, band) => paperDb - computed.own[band]));
    return {
      findings: ROWS.flatMap(({ key, label, paperDb }) =>
        BANDS.map((band, index) => ({
          ...compare(`${label}, ${band}`, "about", paperDb[index], computed[key][index]),
          paper: `${paperDb[index].toFixed(1)} dB`,
        })),
      ),
      remarks: `With a head's own filters, the crosstalk that is left is proportional to β, and β means something only relative to the level of the responses. That row is ${decibels(shortfallDb)} lower on average, which a factor of ${fixed(10 ** (shortfallDb / 20))} in β, or in the responses' power, would account for. The paper's figures for another head are its means over all foreign filters.`,
      plots: [
        {
          title: "Table IV: earfield against the paper, heard by ARI heads",
          x: { label: "Paper (dB)", range: [0, 80] },
          y: { label: "earfield (dB)", range: [0, 80] },
          series: [
            ...ROWS.map(({ key, label, paperDb }) => ({
              label,
              x: paperDb,
              y: computed[key].slice(0, BANDS.length),
              style: "markers" as const,
            })),
            { label: "Equal", x: [0, 80], y: [0, 80], style: "dashed", colour: 7 },
          ],
        },
      ],
    };
  },
};

export const majdak: Paper = {
  title: "Filters made for another head",
  introduction: `Majdak, Masiero and Fels, "Sound localization in individualized and non-individualized crosstalk cancellation systems", JASA, 2013, pages 2055–2068.`,
  studies: [tableFour],
};
