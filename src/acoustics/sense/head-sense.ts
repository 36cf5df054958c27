import { median } from "../../math/scalar.ts";
import type { HrirSet } from "../heads/hrir-set.ts";
import {
  haveOneLevel,
  inMilliseconds,
  type Lead,
  onsetLeadSeconds,
  peakTogether,
  startTogether,
} from "./ear-cues.ts";
import {
  type Direction,
  directionsOf,
  leadOf,
  levelCorrelation,
  offTrend,
  outlinesOf,
  responseEnergies,
  sampleOf,
  shareOf,
  type Trend,
  trendOf,
} from "./head-cues.ts";
import { findFailed, type HeadSource, STRAY, strayWarning, swappedWarning } from "./head-strays.ts";
import { withModelledDelay } from "./modelled-delay.ts";
import { unwrapHead } from "./wrapping.ts";

export interface CheckedHead {
  hrirs: HrirSet;
  warnings: string[];
  /** Which measurements caught only noise, if any. A few are warned of only to a rig that uses them. */
  failed?: string;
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
const MOST_STRAY_SHARE = 0.25;
const NEARLY_ALL = 0.8;
/** Between the ears, over all directions. The most lopsided public heads have 90 µs and 5 dB. */
const MOST_OFFSET = { seconds: 250e-6, levelDb: 10 };
/** No head delays a sound by so much. */
const BEYOND_HEAD_SECONDS = 0.001;

const mirroredWarning = (name: string, symptom: string, { mirror, path = "…" }: HeadSource): string =>
  mirror
    ? `${name} is the wrong way round once mirrored: ${symptom}. Remove "mirror": true from its head.`
    : `${name} seems to have mirrored azimuths (clockwise, where SOFA's run anticlockwise), or its ears swapped: ${symptom}. Correct it with "head": { "model": "sofa", "file": ${JSON.stringify(path)}, "mirror": true }.`;

const shuffledWarning = (name: string): string =>
  `In ${name}, the differences between the ears do not follow the sources' directions, so the responses are probably not in the order of their positions. Export the file again, with SourcePosition in the order of the responses, in degrees, and with azimuth 0 straight ahead.`;

/** For directions too close together to show a trend, whose responses come from all round. */
function crowdedWarning(set: HrirSet, sample: Direction[]): string | undefined {
  if (sample.length < SAMPLED_DIRECTIONS || set.tapCount < LEAST_TAPS) return undefined;
  const leads = sample.map((direction) => leadOf(set, direction).seconds);
  const middle = median(leads);
  if (shareOf(leads, (lead) => Math.abs(lead - middle) > STRAY.seconds) < MOST_STRAY_SHARE) return undefined;
  return `In ${set.name}, the delays between the ears are those of sources all round the head, but the positions lie close together. They are probably in radians. Export SourcePosition in degrees.`;
}

const lateEarText = (name: string, leadSeconds: number): string =>
  `In ${name}, the ${leadSeconds > 0 ? "right" : "left"} ear is ${inMilliseconds(leadSeconds)} late, wherever the source is. Export both ears with one time origin, and check Data.Delay.`;

/** One ear is so late that the ears cannot be correlated, though their onsets follow the directions. */
function lateEarWarning(set: HrirSet, sample: Direction[], spanSeconds: number): string | undefined {
  const gaps = sample.map((direction) => onsetLeadSeconds(outlinesOf(set, direction), set.sampleRate));
  const { offset } = trendOf(sample, gaps, spanSeconds / 4);
  return Math.abs(offset) > BEYOND_HEAD_SECONDS / 2 ? lateEarText(set.name, offset) : undefined;
}

/** What sets one ear apart in every direction. */
function unequalEarsWarning(name: string, delay: Trend, level: Trend, heard: Lead[]): string | undefined {
  if (Math.abs(delay.offset) > MOST_OFFSET.seconds) return lateEarText(name, delay.offset);
  if (Math.abs(level.offset) > MOST_OFFSET.levelDb)
    return `In ${name}, the ${level.offset > 0 ? "right" : "left"} ear is ${Math.abs(level.offset).toFixed(0)} dB quieter, wherever the source is. Match the microphones' gains, and export it again.`;
  if (shareOf(heard, ({ isInverted }) => isInverted) > NEARLY_ALL)
    return `In ${name}, the two ears have opposite polarity. Invert the responses of one ear, and export it again.`;
  return undefined;
}

/** Judges the delay and level between the ears against direction. Only a missing delay is repaired. */
function checkSides(
  hrirs: HrirSet,
  source: HeadSource,
  directions: Direction[],
): { hrirs: HrirSet; warnings: string[] } {
  const { name } = hrirs;
  const saying = (...warnings: (string | false | undefined)[]) => ({
    hrirs,
    warnings: warnings.filter((warning) => typeof warning === "string"),
  });
  const sample = sampleOf(directions, SAMPLED_DIRECTIONS);
  const usual = sample.map(({ usualSeconds }) => usualSeconds);
  const spanSeconds = Math.max(...usual) - Math.min(...usual);
  if (!(spanSeconds > LEAST_SPAN_SECONDS)) return saying(crowdedWarning(hrirs, sample));
  const widestSeconds = Math.max(...usual.map(Math.abs));
  const aside = sample.filter(({ usualSeconds }) => Math.abs(usualSeconds) > widestSeconds / 3);
  const outlines = aside.map((direction) => outlinesOf(hrirs, direction));

  const level = trendOf(
    sample,
    sample.map(({ levelDb }) => levelDb),
    spanSeconds / 4,
  );
  const shadowDb = level.slope * SIDE_SECONDS;
  const isLevelled = shareOf(outlines, haveOneLevel) > NEARLY_ALL;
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

  const heard = sample.map((direction) => leadOf(hrirs, direction));
  const leads = heard.map(({ seconds }) => seconds);
  const delay = trendOf(sample, leads, spanSeconds / 4);
  const strayShare = shareOf(
    sample,
    (direction, at) => Math.abs(offTrend(delay, direction, leads[at])) > STRAY.seconds,
  );
  const delayFollows = Math.abs(delay.slope) > DELAY_SCALE.least && strayShare < MOST_STRAY_SHARE;
  const lateEar = levelFollows && !delayFollows && lateEarWarning(hrirs, sample, spanSeconds);
  if (lateEar) return saying(lateEar, louderFar);
  const isAligned =
    !(delayFollows && delay.slope > 0) &&
    [peakTogether, startTogether].some((test) => shareOf(outlines, test) > NEARLY_ALL);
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
  return saying(
    unequalEarsWarning(name, delay, level, heard) ?? strayWarning(hrirs, directions, delay, level, source),
  );
}

/** Whether a head's responses make physical sense. Each warning names the likely cause, the cure, and any repair made. */
export function checkHeadSense(
  stored: HrirSet,
  source: HeadSource = {},
  energies = responseEnergies(stored),
): CheckedHead {
  const unwrapped = unwrapHead(stored);
  const all = directionsOf(stored, energies);
  const { sound, failed, warning } = findFailed(stored.name, all, source);
  const { hrirs, warnings } = checkSides(unwrapped.hrirs, source, sound);
  return { hrirs, warnings: [...unwrapped.warnings, ...warnings, ...(warning ? [warning] : [])], failed };
}
