import { METHODS } from "../../rig/methods.ts";
import { PROFILES } from "../../rig/profiles.ts";
import type { Figures } from "../figures.ts";
import { earName, formatBand, formatDb, formatExtent, formatHz } from "./wording.ts";

/** Rules of thumb, all listed in docs/guides/analysis.md. */
const GOOD_DB = 15;
const HARM_DB = 1;
const UNEVEN_EARS_DB = 6;
const NARROW_METRES = 0.15;
const COLOURED_DB = 3;
const HEAVY_BOOST_DB = 10;
const ILL_CONDITIONED = 10;
/** Every layout is ill-conditioned at low frequencies, so no advice comes of that. */
const CONDITION_FROM_HZ = 1000;

type Rule = (figures: Figures) => string | false;

const indexOfLargest = (values: number[]): number => values.indexOf(Math.max(...values));

/** Drivers all round the listeners are advised on as separate speakers. */
const isCompact = (array: Figures["array"]): boolean => Boolean(array?.beams);

const OUTCOMES = {
  slight: "which is a slight effect",
  clear: "which is a clear but partial effect",
  strong: "which is enough for binaural sound",
};

const verdict: Rule = ({ expected, bands: [low], warnings, array }) => {
  const change = `from ${formatDb(expected.plainSeparationDb[0])} to ${formatDb(expected.separationDb[0])} over ${formatBand(low)}`;
  if (expected.effect !== "none")
    return `Expect the filters to raise the separation ${change}, ${OUTCOMES[expected.effect]}.`;
  const cure =
    warnings.length > 0
      ? "Deal with the warnings first."
      : `Check that the design has the speakers and seats where they really are. If it has, ${isCompact(array) ? "use a wider array, " : ""}sit closer, or measure the speakers at your ears.`;
  return `The filters do too little here: expect the separation to go ${change}. ${cure}`;
};

const bestStep: Rule = ({ expected: { effect, steps } }) =>
  effect !== "strong" && steps.length > 0 && steps[0].advice;

const flattery: Rule = ({ isDesignHead, isRoomMeasured }) =>
  isDesignHead &&
  isRoomMeasured === true &&
  "The filters were scored on the measurement that they were designed from. Measure again through them, to learn what they really reach.";

const harm: Rule = ({ bands, expected, profile }) => {
  const harmed = bands.filter(
    (_, band) => band > 0 && expected.separationDb[band] < expected.plainSeparationDb[band] - HARM_DB,
  );
  const cure = PROFILES[profile].isFlatAtEars
    ? "Use the robust profile, unless the design has the listener's own head and exact seat."
    : "Small errors in the head or the layout matter most there: raise design.toleranceMetres, or measure the layout again.";
  return (
    harmed.length > 0 &&
    `Over ${harmed.map(formatBand).join(" and ")}, expect the filters to be worse than none. ${cure}`
  );
};

const unevenEars: Rule = ({ ears, array }) => {
  const levels = ears.map(({ bands }) => bands[0].separationDb);
  const [worst, best] = [Math.min(...levels), Math.max(...levels)];
  return (
    worst < GOOD_DB &&
    best - worst > UNEVEN_EARS_DB &&
    `${earName(levels.indexOf(worst), ears.length)}: only ${formatDb(worst, 0)}, against ${formatDb(best, 0)} at the best ear. ${isCompact(array) ? "Move the array nearer to straight ahead" : "Place the speakers evenly about the listeners"}, and check the distances in the rig.${ears.length > 2 ? " Heads of unlike sensitivity also cause this." : ""}`
  );
};

const narrowSpot: Rule = ({ sweetSpot, array }) => {
  const [narrowest] = sweetSpot.listeners
    .map(({ width }) => width)
    .filter(({ metres }) => metres > 0 && metres < NARROW_METRES)
    .sort((a, b) => a.metres - b.metres);
  const alternative =
    sweetSpot.listeners.length === 1 && !isCompact(array) ? ", or bring the speakers closer together" : "";
  return (
    narrowest !== undefined &&
    `The sweet spot is only ${formatExtent(narrowest)} wide. Use head tracking${alternative}.`
  );
};

function cureForColouration({ profile, boostDb }: Figures): string {
  if (PROFILES[profile].isFlatAtEars)
    return `The ${profile} profile is meant for binaural sound made with the listener's own head; for anything else, use robust.`;
  return boostDb > 0
    ? "A lower design.maxGainDb trades some separation for a more even tone."
    : "They boost nothing, so design.maxGainDb cannot help. Equalise the input against the plot of colouration.";
}

const colouration: Rule = (figures) => {
  const worstDb = Math.max(figures.colourationDb.side, figures.colourationDb.centre);
  return (
    worstDb > COLOURED_DB &&
    `The filters change the tone audibly, by ${formatDb(worstDb)}. ${cureForColouration(figures)}`
  );
};

const boost: Rule = ({ boostDb, boostCurveDb, frequenciesHz }) =>
  boostDb > HEAVY_BOOST_DB &&
  `The speakers work up to ${formatDb(boostDb, 0)} harder, most of all near ${formatHz(frequenciesHz[indexOfLargest(boostCurveDb)])}, and playback is that much quieter to make room. If they strain, lower design.maxGainDb.`;

const conditioning: Rule = ({ condition, frequenciesHz, array }) => {
  const judged = frequenciesHz.map((hz, at) =>
    hz >= CONDITION_FROM_HZ && hz <= condition.highHz ? (condition.curve[at] ?? 0) : 0,
  );
  const worst = indexOfLargest(judged);
  return (
    judged[worst] > ILL_CONDITIONED &&
    `Near ${formatHz(frequenciesHz[worst])} the speakers reach the ears too much alike, so small errors undo the effect there. ${isCompact(array) ? "Use a wider array, or sit closer." : '"earfield place" searches for better places.'}`
  );
};

const otherMethod: Rule = ({ array, bands: [low] }) =>
  array !== undefined &&
  METHODS[array.method].formsBeams === true &&
  low.separationDb < GOOD_DB &&
  'Beams are wider than a head at low frequencies. Try design.method "inverse", which sets each driver separately.';

const RULES = [
  verdict,
  bestStep,
  flattery,
  otherMethod,
  harm,
  unevenEars,
  narrowSpot,
  colouration,
  boost,
  conditioning,
];

/** The verdict, and then what to change. */
export const adviceFor = (figures: Figures): string[] => RULES.flatMap((rule) => rule(figures) || []);
