import type { Analysis, Separation, SpeakerAnalysis } from "../figures.ts";
import { arraySections } from "./array-sections.ts";
import { expectedSection } from "./expected-section.ts";
import { headphoneSections } from "./headphone-sections.ts";
import type { ReportSection } from "./section.ts";
import {
  boostPlot,
  colourationPlot,
  conditionPlot,
  separationPlots,
  sweetSpotPlot,
} from "./speaker-plots.ts";
import { earName, formatBand, formatDb, formatExtent } from "./wording.ts";

function headsSection(analysis: SpeakerAnalysis): ReportSection {
  const { designHead, listeningHead, isDesignHead, profile } = analysis;
  return {
    id: "heads",
    title: "Who listened",
    paragraphs: [
      `The figures from here on are ideal: every head is exactly in its seat, ${analysis.isRoomMeasured ? "in the measured room" : "with no room"}. Listening head: ${listeningHead}. Filters (${profile}) designed for: ${designHead}.`,
      ...(isDesignHead
        ? ["The design's own head listened, held perfectly still. Nobody hears such figures."]
        : []),
    ],
  };
}

function separationSection(analysis: SpeakerAnalysis): ReportSection {
  const { bands, ears, programme } = analysis;
  const row = (name: string, of: Separation, key: "separationDb" | "plainSeparationDb"): string[] => [
    name,
    ...of.bands.map((band) => formatDb(band[key])),
  ];
  const byEar = (key: "separationDb" | "plainSeparationDb"): string[][] =>
    ears.map((ear, at) => row(`  ${earName(at, ears.length)}`, ear, key));
  const other = programme === "shared" && ears.length > 2 ? "ear on the other side" : "other ear";
  return {
    id: "separation",
    title: "Ideal separation",
    paragraphs: [`How much louder a sound is at its own ear than at the loudest ${other}. Higher is better.`],
    table: [
      ["", ...bands.map(formatBand)],
      row("With filters", analysis, "separationDb"),
      ...byEar("separationDb"),
      row("Without filters", analysis, "plainSeparationDb"),
      ...byEar("plainSeparationDb"),
    ],
    plots: separationPlots(analysis),
  };
}

function sweetSpotSection({ sweetSpot }: SpeakerAnalysis): ReportSection {
  const { listeners, thresholdDb } = sweetSpot;
  const nameOf = (at: number): string => (listeners.length > 1 ? `Listener ${at + 1}` : "Listener");
  return {
    id: "sweet-spot",
    title: "Sweet spot",
    paragraphs: [
      `Where a head keeps ${thresholdDb} dB of separation over ${formatBand(sweetSpot)}, without tracking.`,
    ],
    table: [
      ["", "At the seat", "Width", "Depth"],
      ...listeners.map(({ seatDb, width, depth }, at) => [
        nameOf(at),
        formatDb(seatDb),
        ...[width, depth].map((extent) => (seatDb < thresholdDb ? "none" : formatExtent(extent))),
      ]),
    ],
    plots: listeners.map((spot, at) => sweetSpotPlot(spot, `${nameOf(at)}: separation by place, from above`)),
  };
}

function colourationSection(analysis: SpeakerAnalysis): ReportSection {
  const { side, centre } = analysis.colourationDb;
  return {
    id: "colouration",
    title: "Colouration",
    paragraphs: [
      `The filters change the tone by ${formatDb(side)} for a sound at the side, and ${formatDb(centre)} in the centre. Lower is better.`,
    ],
    plots: [colourationPlot(analysis)],
  };
}

function boostSection(analysis: SpeakerAnalysis): ReportSection {
  const { boostDb } = analysis;
  const drive =
    boostDb < 0
      ? `keep every speaker at least ${formatDb(-boostDb)} below`
      : `drive a speaker up to ${formatDb(boostDb)} above`;
  return {
    id: "boost",
    title: "Boost",
    paragraphs: [`The filters ${drive} the input. Lower is better.`],
    plots: [boostPlot(analysis)],
  };
}

function conditionSection(analysis: SpeakerAnalysis): ReportSection {
  const { condition } = analysis;
  const section = { id: "condition", title: "Condition number" };
  if (condition.mean === null) {
    return { ...section, paragraphs: ["There is none, because fewer speakers play than there are ears."] };
  }
  const mean = condition.mean < 1e6 ? Number(condition.mean.toPrecision(3)) : "over a million";
  return {
    ...section,
    paragraphs: [
      `How much the layout magnifies errors: ${mean} on average over ${formatBand(condition)}. The ideal is 1.`,
    ],
    plots: [conditionPlot(analysis)],
  };
}

/** Makes the sections of the report that the command, the HTML file and the app all show. */
export function reportSections(analysis: Analysis): ReportSection[] {
  if (analysis.kind === "headphones") return headphoneSections(analysis);
  const { warnings, advice, expected } = analysis;
  // "What to expect" has given the steps already.
  const isStep = (sentence: string): boolean => expected.steps.some((step) => step.advice === sentence);
  return [
    // A figure from suspect data misleads whoever has not yet read why.
    ...(warnings.length > 0 ? [{ id: "warnings", title: "Warnings", paragraphs: warnings }] : []),
    expectedSection(analysis),
    headsSection(analysis),
    separationSection(analysis),
    sweetSpotSection(analysis),
    ...(analysis.array ? arraySections(analysis.array) : []),
    colourationSection(analysis),
    boostSection(analysis),
    conditionSection(analysis),
    { id: "advice", title: "Advice", paragraphs: advice.filter((each) => !isStep(each)) },
  ];
}
