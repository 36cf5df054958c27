import { angleBetweenDeg, toSpherical, type Vector3 } from "../../geometry/vector.ts";
import type { HrirSet } from "../heads/hrir-set.ts";
import { haveOneLevel, peakTogether, startTogether } from "./ear-cues.ts";
import {
  type Direction,
  directionsOf,
  leadSecondsOf,
  levelCorrelation,
  median,
  neighboursOf,
  offTrend,
  sampleOf,
  shareOf,
  type Trend,
  trendOf,
} from "./head-cues.ts";
import { withModelledDelay } from "./modelled-delay.ts";
import { unwrapHead } from "./wrapping.ts";

/** How a rig names and uses a head. */
export interface HeadSource {
  /** Negates every azimuth. */
  mirror?: boolean;
  /** The path as a rig would give it, so that a warning can quote a cure that is ready to paste. */
  path?: string;
  /** In the head's frame. If given, a failed measurement matters only near one of them. */
  speakers?: Vector3[];
}

const SAMPLED_DIRECTIONS = 25;
/** Directions that span less, about 8°, show no trend. */
const LEAST_SPAN_SECONDS = 70e-6;
/** Shorter responses are a table of gains, with no time in them to judge. */
const LEAST_TAPS = 16;
/** The delay, beside a usual head's. A baby's is about 0.6, and the largest adult's 1.2. */
const DELAY_SCALE = { least: 0.5, most: 1.6 };
/** The level at the side, where the lead is 0.65 ms. Even a bare sphere shadows 2 dB there. */
const LEAST_SHADOW_DB = 2;
const SIDE_SECONDS = 650e-6;
const LEAST_CORRELATION = 0.7;
/** The delay and the level of a source about 25° from where it should be. */
const STRAY = { seconds: 220e-6, levelDb: 6 };
const MOST_STRAY_SHARE = 0.25;
const MOST_SUSPECTS = 8;
const NEIGHBOURS = 5;
/** A tracked head may turn this far. */
const NEAR_DEG = 45;
const NEARLY_ALL = 0.8;

const mirroredWarning = (name: string, symptom: string, { mirror, path = "…" }: HeadSource): string =>
  mirror
    ? `${name} is the wrong way round once mirrored: ${symptom}. Remove "mirror": true from its head.`
    : `${name} seems to have mirrored azimuths (clockwise, where SOFA's run anticlockwise), or its ears swapped: ${symptom}. Correct it with "head": { "model": "sofa", "file": ${JSON.stringify(path)}, "mirror": true }.`;

const shuffledWarning = (name: string): string =>
  `In ${name}, the differences between the ears do not follow the sources' directions, so the responses are probably not in the order of their positions. Export the file again, with SourcePosition in the order of the responses, in degrees, and with azimuth 0 straight ahead.`;

function placeOf({ measurement, position }: Direction): string {
  const { azimuthDeg, elevationDeg } = toSpherical(position);
  return `measurement ${measurement + 1} (azimuth ${Math.round(azimuthDeg)}°, elevation ${Math.round(elevationDeg)}°)`;
}

const swappedWarning = (name: string, example: Direction): string =>
  `In ${name}, some sources reach the far ear first, such as ${placeOf(example)}. Their ears were probably swapped. Export every measurement as left ear, then right ear.`;

/** Names a measurement that breaks from the trend in delay, and from its neighbours in level. Either alone may be noise. */
function strayWarning(
  set: HrirSet,
  directions: Direction[],
  delay: Trend,
  level: Trend,
  { speakers }: HeadSource,
): string | undefined {
  const offDb = (direction: Direction): number => offTrend(level, direction, direction.levelDb);
  const isOff = (direction: Direction, seconds: number): boolean =>
    Math.abs(offTrend(delay, direction, seconds)) > STRAY.seconds;
  const strays = directions
    .filter((direction) => {
      const [left, right] = direction.outlines;
      return (
        Math.abs(offDb(direction)) > STRAY.levelDb &&
        isOff(direction, (right.onsetSamples - left.onsetSamples) / set.sampleRate)
      );
    })
    // At the side, the far ear is faint and its delay uncertain, so what leans the wrong way is tried first.
    .sort((a, b) => a.levelDb * a.usualSeconds - b.levelDb * b.usualSeconds)
    .slice(0, MOST_SUSPECTS)
    .filter(
      (suspect) =>
        isOff(suspect, leadSecondsOf(set, suspect)) &&
        Math.abs(offDb(suspect) - median(neighboursOf(suspect, directions, NEIGHBOURS).map(offDb))) >
          Math.max(STRAY.levelDb, Math.abs(level.slope * suspect.usualSeconds) / 2),
    );
  const swapped = strays.find(
    (stray) =>
      !isOff(stray, -leadSecondsOf(set, stray)) &&
      Math.abs(offTrend(level, stray, -stray.levelDb)) < Math.abs(offDb(stray)) / 2,
  );
  if (swapped) return swappedWarning(set.name, swapped);
  const stray = strays.find(
    ({ position }) => speakers?.some((speaker) => angleBetweenDeg(speaker, position) < NEAR_DEG) ?? true,
  );
  return (
    stray &&
    `In ${set.name}, ${placeOf(stray)} is unlike its neighbours in the delay and level between the ears. It is probably out of order, or a failed measurement. Correct or remove it, and check the others.`
  );
}

/** Judges the delay and level between the ears against direction. Only a missing delay is repaired. */
function checkSides(hrirs: HrirSet, source: HeadSource): { hrirs: HrirSet; warnings: string[] } {
  const { name } = hrirs;
  const saying = (...warnings: (string | false | undefined)[]) => ({
    hrirs,
    warnings: warnings.filter((warning) => typeof warning === "string"),
  });
  const directions = directionsOf(hrirs);
  const sample = sampleOf(directions, SAMPLED_DIRECTIONS);
  const usual = sample.map(({ usualSeconds }) => usualSeconds);
  const spanSeconds = Math.max(...usual) - Math.min(...usual);
  if (!(spanSeconds > LEAST_SPAN_SECONDS)) return saying();
  const widestSeconds = Math.max(...usual.map(Math.abs));
  const aside = sample.filter(({ usualSeconds }) => Math.abs(usualSeconds) > widestSeconds / 3);

  const level = trendOf(
    sample,
    sample.map(({ levelDb }) => levelDb),
    spanSeconds / 4,
  );
  const shadowDb = level.slope * SIDE_SECONDS;
  const isLevelled = shareOf(aside, ({ outlines }) => haveOneLevel(outlines)) > NEARLY_ALL;
  const levelFollows =
    !isLevelled &&
    Math.abs(shadowDb) > LEAST_SHADOW_DB &&
    Math.abs(levelCorrelation(directions)) > LEAST_CORRELATION;
  const louderFar =
    levelFollows &&
    shadowDb < 0 &&
    mirroredWarning(
      name,
      `sources at the side are ${(-shadowDb).toFixed(0)} dB louder in the far ear`,
      source,
    );
  if (hrirs.tapCount < LEAST_TAPS) return saying(louderFar);
  const normalised = `In ${name}, sources at the side are no louder in the near ear, so the responses were probably normalised one by one. Export them all with one gain.`;

  const leads = sample.map((direction) => leadSecondsOf(hrirs, direction));
  const delay = trendOf(sample, leads, spanSeconds / 4);
  const strayShare = shareOf(
    sample,
    (direction, at) => Math.abs(offTrend(delay, direction, leads[at])) > STRAY.seconds,
  );
  const delayFollows = Math.abs(delay.slope) > DELAY_SCALE.least && strayShare < MOST_STRAY_SHARE;
  const isAligned =
    !(delayFollows && delay.slope > 0) &&
    [peakTogether, startTogether].some(
      (test) => shareOf(aside, ({ outlines }) => test(outlines)) > NEARLY_ALL,
    );
  if (isAligned || (levelFollows && Math.abs(delay.slope) <= DELAY_SCALE.least)) {
    const missing = `${name} has no delay between the ears: its responses were probably aligned in time or made minimum-phase, and Data.Delay does not put the delay back.`;
    const cure = "export it with its delays, in the responses or in Data.Delay, in samples.";
    // A delay can be modelled only where the levels bear the directions out.
    if (!levelFollows || louderFar)
      return saying(
        `${missing} To correct it, ${cure}`,
        louderFar || (isLevelled ? normalised : shuffledWarning(name)),
      );
    return {
      hrirs: withModelledDelay(hrirs, directions),
      warnings: [
        `${missing} earfield has modelled the delay of a head of the usual size. To use this head's own, ${cure}`,
      ],
    };
  }
  if (!delayFollows && levelFollows) {
    return saying(
      `In ${name}, the levels at the ears follow the sources' directions, but the delay between the ears does not. The responses were probably trimmed one by one. Export them with one time origin, or with what was trimmed in Data.Delay.`,
      louderFar,
    );
  }
  if (!delayFollows) {
    const fitsEitherWay = shareOf(aside, (direction) => {
      const lead = leads[sample.indexOf(direction)];
      return (
        Math.abs(Math.abs(lead) - Math.abs(direction.usualSeconds)) <
        STRAY.seconds * (widestSeconds / SIDE_SECONDS)
      );
    });
    const backwards = sample.find((direction, at) => aside.includes(direction) && leads[at] * usual[at] < 0);
    return saying(
      backwards && fitsEitherWay > NEARLY_ALL ? swappedWarning(name, backwards) : shuffledWarning(name),
    );
  }
  if (delay.slope < 0) {
    if (!levelFollows || louderFar)
      return saying(
        louderFar || mirroredWarning(name, "sources reach the far ear first", source),
        isLevelled && normalised,
      );
    return saying(
      `In ${name}, sources reach the far ear first, though they are louder in the near ear. Check that Data.Delay has the left ear first and the right sign, and that the responses do not run backwards.`,
    );
  }
  if (delay.slope > DELAY_SCALE.most) {
    return saying(
      `In ${name}, the delay between the ears is ${delay.slope.toFixed(1)} times a usual head's. Check the sample rate, and that the delay is not both in the responses and in Data.Delay.`,
    );
  }
  if (isLevelled || shadowDb < LEAST_SHADOW_DB) return saying(normalised);
  return saying(strayWarning(hrirs, directions, delay, level, source));
}

/** Whether a head's responses make physical sense. Each warning names the likely cause, the cure, and any repair made. */
export function checkHeadSense(
  stored: HrirSet,
  source: HeadSource = {},
): { hrirs: HrirSet; warnings: string[] } {
  const unwrapped = unwrapHead(stored);
  const { hrirs, warnings } = checkSides(unwrapped.hrirs, source);
  return { hrirs, warnings: [...unwrapped.warnings, ...warnings] };
}
