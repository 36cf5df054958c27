// The expected result, as the Listen view words it.
import type { SpeakerAnalysis } from "earfield/analysis";

export type Expected = SpeakerAnalysis["expected"];
export type Step = Expected["steps"][number];

/** The library alone grades the effect, so that the page can promise no more than it does. */
export const VERDICTS: Record<Expected["effect"], string> = {
  none: "Expect no useful gain on plain stereo.",
  slight: "Expect a slight effect.",
  clear: "Expect a clear effect.",
  strong: "Expect a strong effect.",
};

export const STEPS: Record<Step["step"], { title: string; action: string; href?: string }> = {
  closer: { title: "Sitting closer", action: "sit closer" },
  narrow: { title: "A narrower pair", action: "narrow the pair" },
  measure: { title: "Once measured", action: "measure your room", href: "#setup" },
};

/** One figure for each bar, over the band that the steps are scored in. */
export const headlineDb = (bandsDb: readonly number[]): number => bandsDb[0];
