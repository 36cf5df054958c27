import { toSpherical, type Vector3 } from "../../geometry/vector.ts";
import { indices } from "../../math/samples.ts";
import { mean } from "../../math/scalar.ts";
import type { RoomResponses } from "../rooms/measured-room.ts";
import { onsetSeconds } from "../rooms/room-onset.ts";
import {
  correlatedLead,
  type EarOutlines,
  haveOneLevel,
  inMilliseconds,
  onsetLeadSeconds,
  outlineOf,
  peakTogether,
  startTogether,
  usualLeadSeconds,
} from "./ear-cues.ts";

/** Nobody sits as the rig says. These are the standard deviations of the head's turn, and of the log of its size or the span. */
const USUAL_TURN_DEG = 15;
const USUAL_LOG_SCALE = 0.2;
const TURNS_DEG = indices(91).map((step) => step - 45);
/** Misfits are sums of squared deviations. A fault is named if it fits within 3.5 of them, and is 20 times as likely. */
const MISFIT = { plausible: 12, margin: 6, impossible: 60 };
/** Where the speakers' leads should differ by this much, they do not all vanish by chance. */
const TELLING_SAMPLES = 6;
/** What aligning leaves of the delay, besides a sample: the far ear's slower rise. */
const LEFT_OVER_SECONDS = 35e-6;
/** Unrelated signals correlate this well at some lag. */
const LEAST_LIKENESS = 0.5;
/** The leads of speakers about 3° and 20° aside. */
const ASIDE_SECONDS = 25e-6;
const WELL_ASIDE_SECONDS = 175e-6;
/** More than any turn of the head adds to the lead of every speaker. */
const LATE_EAR_SECONDS = 700e-6;
/** Over all the speakers. A head that is turned by 30° shows 6 dB, and two microphones may differ by as much again. */
const QUIET_EAR_DB = 14;

/** One speaker, as one listener hears it. */
interface Heard {
  driver: number;
  source: Vector3;
  outlines: EarOutlines;
  usualSeconds: number;
  leadSeconds: number;
  /** Of the direct sound, left over right. */
  levelDb: number;
  isClear: boolean;
}

/** Heads agree to about 12 µs in front, and to 170 µs at the side, where two ways round them compete. */
const spreadSeconds = (leadSeconds: number): number => 12e-6 + (0.25 * leadSeconds ** 2) / 650e-6;

/** How badly leads fit these speakers, for the turn and size of head that suit them best: χ², with both priors. */
function misfitFor(speakers: Heard[]): (leadsSeconds: number[]) => number {
  /** [turn][speaker] */
  const expected = TURNS_DEG.map((degrees) => {
    const [cos, sin] = [Math.cos, Math.sin].map((of) => of((degrees * Math.PI) / 180));
    return speakers.map(({ source: [x, y, z] }) =>
      usualLeadSeconds([x * cos + y * sin, y * cos - x * sin, z]),
    );
  });
  return (leads) => {
    const weights = leads.map((lead) => spreadSeconds(lead) ** -2);
    const sum = (term: (at: number) => number): number =>
      weights.reduce((total, weight, at) => total + weight * term(at), 0);
    return Math.min(
      ...expected.map((usual, turn) => {
        const prior = USUAL_LOG_SCALE ** -2;
        const fitted = (sum((at) => leads[at] * usual[at]) + prior) / (sum((at) => usual[at] ** 2) + prior);
        const scale = Math.max(fitted, 0.01);
        return (
          sum((at) => (leads[at] - scale * usual[at]) ** 2) +
          prior * Math.log(scale) ** 2 +
          (TURNS_DEG[turn] / USUAL_TURN_DEG) ** 2
        );
      }),
    );
  };
}

const named = ({ driver, source }: Heard): string =>
  `speakers[${driver}], at ${Math.round(toSpherical(source).azimuthDeg)}°,`;

const furthest = (speakers: Heard[], by: (speaker: Heard) => number): Heard =>
  speakers.reduce((best, speaker) => (by(speaker) > by(best) ? speaker : best));

const widest = (speakers: Heard[]): Heard => furthest(speakers, ({ usualSeconds }) => Math.abs(usualSeconds));

const alignedFault = (speaker: Heard, of: string): string =>
  `${named(speaker)} shows no delay between the ears${of}, where a head gives ${inMilliseconds(speaker.usualSeconds)}. Each ear's response was probably moved to its own time zero, or made minimum-phase. Export all the responses with one time origin.`;

/** The likeliest reason why the delays between the ears do not suit the speakers' places, if they do not. */
function delayFault(all: Heard[], sampleRate: number, of: string): string | undefined {
  const speakers = all.filter(({ isClear }) => isClear);
  const misfitOf = misfitFor(speakers);
  const leads = speakers.map(({ leadSeconds }) => leadSeconds);
  const asItIs = misfitOf(leads);
  const aside = all.filter(({ usualSeconds }) => Math.abs(usualSeconds) > ASIDE_SECONDS);
  const usual = all.map(({ usualSeconds }) => usualSeconds);
  // At a narrow span or a low rate, true ears can share a sample too.
  const isTelling =
    asItIs > MISFIT.margin || Math.max(...usual) - Math.min(...usual) > TELLING_SAMPLES / sampleRate;
  const isAligned = [peakTogether, startTogether].some((test) => all.every(({ outlines }) => test(outlines)));
  if (aside.length > 0 && isAligned && isTelling) return alignedFault(widest(aside), of);
  if (asItIs <= MISFIT.margin) return undefined;

  const sorted = leads.toSorted((a, b) => a - b);
  const ranked = speakers.toSorted((a, b) => a.usualSeconds - b.usualSeconds);
  const causes = [
    {
      misfit: misfitOf(leads.map((lead) => -lead)),
      fault: `speakers at the side reach the far ear${of} first. The microphones or the speakers were swapped: correct that, and measure again.`,
    },
    {
      misfit: leads.reduce(
        (sum, lead) => sum + (lead / Math.hypot(LEFT_OVER_SECONDS, 1 / sampleRate)) ** 2,
        0,
      ),
      fault: alignedFault(widest(speakers), of),
    },
    ...speakers.map((speaker, at) => ({
      misfit: misfitOf(leads.with(at, -leads[at])),
      fault: `${named(speaker)} reaches the ${leads[at] > 0 ? "left" : "right"} ear${of} first, which does not suit its place. Its two channels were probably swapped. Give its responses as left ear, then right ear.`,
    })),
    ...speakers
      .filter(
        ({ outlines, usualSeconds }) => peakTogether(outlines) && Math.abs(usualSeconds) > WELL_ASIDE_SECONDS,
      )
      .map((speaker) => ({
        misfit: misfitOf(leads.with(speakers.indexOf(speaker), speaker.usualSeconds)),
        fault: alignedFault(speaker, of),
      })),
    {
      // Any order can be sorted to fit, so this has to fit better than a simpler cause.
      misfit: MISFIT.margin / 2 + misfitOf(speakers.map((speaker) => sorted[ranked.indexOf(speaker)])),
      fault: `the delays between the ears${of} suit the speakers only in another order. List the responses in the order of the rig's speakers.`,
    },
  ];
  const likeliest = causes.reduce((best, cause) => (cause.misfit < best.misfit ? cause : best));
  // Each speaker past a pair adds about 1 to an honest misfit.
  const allowance = 2 * Math.max(0, speakers.length - 2);
  if (likeliest.misfit < Math.min(MISFIT.plausible + allowance, asItIs - MISFIT.margin))
    return likeliest.fault;
  if (asItIs < MISFIT.impossible + 2 * allowance) return undefined;
  const worst = furthest(speakers, ({ leadSeconds, usualSeconds }) => Math.abs(leadSeconds - usualSeconds));
  return `${named(worst)} reaches the ${worst.leadSeconds > 0 ? "left" : "right"} ear${of} ${inMilliseconds(worst.leadSeconds)} before the other, which does not suit its place. Check the speakers' places and order in the rig, and that the ears share one time origin.`;
}

function lateEarFault(speakers: Heard[], sampleRate: number, of: string): string | undefined {
  const early = speakers.map(
    ({ outlines, usualSeconds }) => onsetLeadSeconds(outlines, sampleRate) - usualSeconds,
  );
  const lateSeconds = mean(early);
  if (!(Math.abs(lateSeconds) > LATE_EAR_SECONDS && early.every((each) => each / lateSeconds > 0.5)))
    return undefined;
  return `the ${lateSeconds > 0 ? "right" : "left"} ear${of} hears every speaker about ${inMilliseconds(lateSeconds)} late. Export all the responses with one time origin.`;
}

function quietEarFault(speakers: Heard[], of: string): string | undefined {
  const quietDb = mean(speakers.map(({ levelDb }) => levelDb));
  const isAround = [1, -1].every((side) => speakers.some(({ usualSeconds }) => side * usualSeconds > 0));
  if (isAround && Math.abs(quietDb) > QUIET_EAR_DB)
    return `the ${quietDb > 0 ? "right" : "left"} ear${of} hears the speakers about ${Math.abs(quietDb).toFixed(0)} dB quieter than the other. Match the microphones' gains, and measure again.`;
  return undefined;
}

function levelFault(speakers: Heard[], of: string): string | undefined {
  const aside = speakers.filter(({ usualSeconds }) => Math.abs(usualSeconds) > ASIDE_SECONDS);
  const level = aside.filter(({ outlines }) => haveOneLevel(outlines));
  const isTelling =
    level.length === Math.max(2, aside.length) ||
    level.some(({ leadSeconds }) => Math.abs(leadSeconds) > WELL_ASIDE_SECONDS);
  if (!isTelling) return undefined;
  return `${named(widest(level))} has exactly the same level in both ears${of}, so the ears were normalised one by one. Export all the responses with one gain.`;
}

/**
 * What is wrong with the delay and level between one listener's ears. `sources` is [driver], in that head's frame,
 * and `of` names the listener where there are several.
 */
export function sidesFaults(
  { responses, delaysSamples, sampleRate }: RoomResponses,
  listener: number,
  sources: Vector3[],
  drivers: number[],
  of: string,
): string[] {
  const speakers = drivers.map((driver): Heard => {
    const ears = responses[driver].slice(2 * listener, 2 * listener + 2);
    const delays = delaysSamples[driver].slice(2 * listener, 2 * listener + 2);
    const lead = correlatedLead(ears, delays, onsetSeconds(ears, delays, sampleRate), sampleRate);
    return {
      driver,
      source: sources[driver],
      outlines: [outlineOf(ears[0], delays[0]), outlineOf(ears[1], delays[1])],
      usualSeconds: usualLeadSeconds(sources[driver]),
      leadSeconds: lead.seconds,
      levelDb: lead.levelDb,
      isClear: lead.likeness > LEAST_LIKENESS,
    };
  });
  const late = lateEarFault(speakers, sampleRate, of);
  if (late) return [late];
  const faults = [delayFault(speakers, sampleRate, of), levelFault(speakers, of)];
  return (faults.some(Boolean) ? faults : [quietEarFault(speakers, of)]).filter(
    (fault) => fault !== undefined,
  );
}
