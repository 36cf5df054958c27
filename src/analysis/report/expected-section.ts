import type { Expected, SpeakerAnalysis } from "../figures.ts";
import type { ReportSection } from "./section.ts";
import { formatBand, formatDb, formatExtent } from "./wording.ts";

const EFFECTS: Record<Expected["effect"], string> = {
  none: "Expect no useful effect.",
  slight: "Expect a slight effect.",
  clear: "Expect a clear effect.",
  strong: "Expect a strong effect.",
};

export function expectedSection({ expected, bands }: SpeakerAnalysis): ReportSection {
  const { effect, basis, room, placementMetres, steps } = expected;
  const setting =
    basis === "measurement"
      ? "in the measured room"
      : `for a typical person in a room of ${room.volume} m³ with a reverberation time of ${room.reverberationSeconds} s`;
  const offBy = formatExtent({ metres: placementMetres, isOpen: false });
  const row = (name: string, levels: number[]): string[] => [name, ...levels.map((level) => formatDb(level))];
  return {
    id: "expected",
    title: "What to expect",
    paragraphs: [
      `${EFFECTS[effect]} The table gives how much louder a sound is at its own ear than at any other, ${setting}, with the head about ${offBy} out of place.`,
      ...steps.map(({ advice }) => advice),
    ],
    table: [
      ["", ...bands.map(formatBand)],
      row("Expected", expected.separationDb),
      row("Plain stereo", expected.plainSeparationDb),
    ],
  };
}
