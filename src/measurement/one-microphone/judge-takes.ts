import { CENTRED_POSE, composePoses, toHeadFrame } from "../../geometry/pose.ts";
import { norm, unit } from "../../geometry/vector.ts";
import { mean, powerToDb } from "../../math/scalar.ts";
import { DEFAULT_HEAD_RADIUS_METRES } from "../../rig/head.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { type Rig, type RigInput, seatsOf } from "../../rig/rig.ts";
import type { SweepPlan } from "../plan.ts";
import type { Problem } from "../verdict.ts";
import type { AnalysedTake } from "./analysed-take.ts";
import { type Cues, cuesBetween } from "./cues.ts";
import { problemOf } from "./faults.ts";

/** Speakers nearer each other than this, as a difference of the sines of their angles, show no sides. */
const LEAST_SPAN = 0.25;
const OPPOSED_LIKENESS = -0.45;
/** A head shades the far speaker by about this much for each unit of span. */
const SHADE_DB_PER_SPAN = 5.5;
/** A microphone a hand's breadth from the speakers hears less of the room than any ear at a desk does. */
const NEAR_ROOM_DB = -15;

/** Each cue as a share of what the rig's geometry gives: 1 at the ear that was named, and −1 at the other. */
interface Sidedness {
  lead: number;
  treble: number;
  shade: number;
}

/** The drivers furthest left and right, of those that play the band that shows it. */
function outerPair({ swept }: SweepPlan, rig: Rig): { pair: [number, number]; span: number } | undefined {
  const places = toHeadFrame(
    seatsOf(rig)[0],
    rig.speakers.map(({ position }) => position),
  );
  const sines = places
    .map((place, driver) => ({ driver, sine: unit(place)[1] }))
    .filter(({ driver }) => swept[driver]?.lowHz <= 300 && swept[driver].highHz >= 4000)
    .sort((a, b) => b.sine - a.sine);
  if (sines.length < 2) return undefined;
  const [left, right] = [sines[0], sines[sines.length - 1]];
  return { pair: [left.driver, right.driver], span: left.sine - right.sine };
}

/**
 * Near the front, a sound reaches an ear a·sin θ / c sooner than the head's centre (Woodworth 1938). What is left
 * of the lead once the rig's ranges and delays are taken off is that, and the seat's error.
 */
function sidednessOf(
  plan: SweepPlan,
  rig: Rig,
  take: AnalysedTake,
  cues: Cues,
  pair: number[],
  span: number,
): Sidedness {
  const head = composePoses(seatsOf(rig)[0], take.pose ?? CENTRED_POSE);
  const [left, right] = toHeadFrame(
    head,
    pair.map((driver) => rig.speakers[driver].position),
  ).map((place, at) => norm(place) / rig.speedOfSound + plan.swept[pair[at]].delaySeconds);
  const side = take.ear === "left" ? span : -span;
  return {
    lead: (cues.leadSeconds - (right - left)) / ((side * DEFAULT_HEAD_RADIUS_METRES) / rig.speedOfSound),
    treble: cues.trebleDb / (side * SHADE_DB_PER_SPAN),
    shade: cues.shadeDb / (side * SHADE_DB_PER_SPAN),
  };
}

/**
 * What usable takes show against the rig's geometry, and against each other if both ears are there. A seat 10 cm off
 * centre cancels one ear's lead, but adds as much to the other's, so the mean of both ears can be trusted where one
 * ear alone cannot.
 */
export function judgeTakes(plan: SweepPlan, takes: AnalysedTake[], rigInput: RigInput): Problem[] {
  const rig = parseRig(rigInput);
  const outer = outerPair(plan, rig);
  const read = takes.filter(({ paths }) => paths.length > 0);
  if (!outer || read.length === 0) return [];
  const { pair, span } = outer;
  const cues = read.map(({ paths }) => cuesBetween(paths[pair[0]], paths[pair[1]]));
  const problems =
    mean(cues.map(({ bassLikeness }) => bassLikeness)) < OPPOSED_LIKENESS ? [problemOf("polarity")] : [];
  if (span < LEAST_SPAN) return problems;

  const sides = read.map((take, at) => sidednessOf(plan, rig, take, cues[at], pair, span));
  const ears = ["left", "right"]
    .map((ear) => sides.filter((_, at) => read[at].ear === ear))
    .filter(({ length }) => length > 0);
  const [lead, treble] = (["lead", "treble"] as const).map((cue) =>
    mean(ears.map((ear) => mean(ear.map((side) => side[cue])))),
  );
  const roomDb = powerToDb(
    mean(read.flatMap(({ paths }) => pair.map((driver) => 10 ** (paths[driver].roomDb / 10)))),
  );
  const shade = mean(sides.map((side) => Math.abs(side.shade)));
  const isNear = roomDb < NEAR_ROOM_DB;
  if (ears.length === 1) {
    if (isNear && shade < 0.25 && Math.abs(treble) < 0.4)
      return [problemOf("built-in-microphone"), ...problems];
    return lead < -0.4 && treble < -0.5 ? [problemOf("ears-swapped"), ...problems] : problems;
  }
  if (Math.abs(lead) < 0.45 && Math.abs(treble) < 0.45)
    return [problemOf(shade < (isNear ? 0.5 : 0.25) ? "built-in-microphone" : "same-ear"), ...problems];
  return lead + treble < 0 ? [problemOf("ears-swapped"), ...problems] : problems;
}
