import { EarfieldError } from "../../errors.ts";
import { isFinitePose } from "../../geometry/pose.ts";
import { norm } from "../../geometry/vector.ts";
import type { LoadOptions } from "../../load/load-options.ts";
import { mean } from "../../math/scalar.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { driversOf, type Rig, type RigInput } from "../../rig/rig.ts";
import type { Measurement } from "../analyze-recording.ts";
import type { SweepPlan } from "../plan.ts";
import type { Problem, Verdict } from "../verdict.ts";
import type { AnalysedTake } from "./analysed-take.ts";
import { joinResponses } from "./join-responses.ts";
import { judgeTakes } from "./judge-takes.ts";
import { analyzeTake, type EarTake } from "./take.ts";

export const EARS = ["left", "right"] as const;

export function checkOneListener(rig: Rig): void {
  if (driversOf(rig).kind !== "speakers") {
    throw new EarfieldError(
      "One microphone at each ear measures loudspeakers, and this rig has none. Give a rig with speakers.",
    );
  }
  if (rig.listeners.length === 1) return;
  throw new EarfieldError(
    `One microphone measures one listener, and this rig has ${rig.listeners.length}. Record all their ears at once, with a microphone in each.`,
  );
}

function checkTakes(plan: SweepPlan, takes: EarTake[], rig: Rig): void {
  if (plan.drivers !== rig.speakers.length) {
    throw new EarfieldError(
      `The sweeps are for ${plan.drivers} speakers, and the rig has ${rig.speakers.length}. Give the rig that was measured.`,
    );
  }
  if (takes.length === 0) throw new EarfieldError("There are no takes. Give one for each ear.");
  for (const [at, { ear, pose }] of takes.entries()) {
    if (!EARS.includes(ear))
      throw new EarfieldError(`takes[${at}].ear is ${JSON.stringify(ear)}. Give "left" or "right".`);
    if (pose && !(Array.isArray(pose.position) && isFinitePose(pose))) {
      throw new EarfieldError(
        `takes[${at}].pose needs a finite position, yaw, pitch and roll. Give them all, or leave the pose out.`,
      );
    }
  }
}

const isUsable = ({ verdict }: { verdict: Verdict }): boolean => verdict.grade !== "unusable";
const metresFromSeat = ({ pose }: AnalysedTake): number => (pose ? norm(pose.position) : 0);

/** The usable take nearest the seat, and the later of two that are as near. */
function bestOf(takes: AnalysedTake[]): AnalysedTake | undefined {
  const usable = takes.filter(isUsable);
  return usable.toReversed().sort((a, b) => metresFromSeat(a) - metresFromSeat(b))[0] ?? takes.at(-1);
}

/** The worst of the ears' verdicts, with every problem of theirs and those that only `both` show. */
function verdictOfEars(takes: AnalysedTake[], both: Problem[]): Verdict {
  const own = takes.flatMap(({ ear, verdict }) =>
    verdict.problems.map((text, at) => ({
      isFatal: verdict.grade === "unusable",
      text,
      fault: verdict.faults?.[at],
      ears: takes.every((take) => take.verdict.problems.includes(text)) && takes.length > 1 ? "" : ear,
    })),
  );
  const named = own
    .filter(({ text }, at) => own.findIndex((other) => other.text === text) === at)
    .map(({ text, ears, ...rest }) => ({ ...rest, text: ears ? `At the ${ears} ear: ${text}` : text }));
  const problems = [...named, ...both].sort((a, b) => Number(b.isFatal) - Number(a.isFatal));
  const isGood = problems.length === 0 && takes.every(({ verdict }) => verdict.grade === "good");
  return {
    grade: problems[0]?.isFatal || !takes.every(isUsable) ? "unusable" : isGood ? "good" : "fair",
    signalToNoiseDb: Math.min(...takes.map(({ verdict }) => verdict.signalToNoiseDb)),
    peakDb: Math.max(...takes.map(({ verdict }) => verdict.peakDb)),
    isClipped: takes.some(({ verdict }) => verdict.isClipped),
    problems: problems.map(({ text }) => text),
    faults: problems.map(({ fault }) => fault ?? "other"),
  };
}

/** The delay is the first take's, and the drift is their mean. */
export function figuresOfEars(
  plan: SweepPlan,
  takes: AnalysedTake[],
  both: Problem[] = [],
): Omit<Measurement, "responses"> {
  return {
    sampleRate: plan.sampleRate,
    latencySeconds: takes[0].latencySeconds,
    driftPpm: mean(takes.map(({ driftPpm }) => driftPpm)),
    verdict: verdictOfEars(takes, both),
  };
}

/**
 * Turns takes from one microphone, held at each ear in turn, into a room for {@link measurementToSofa}. Each ear
 * keeps the ratios of its speakers, and the rig's head gives the balance and timing between the ears. Of several
 * takes for an ear, the usable one nearest the seat is used. Poor takes give an `unusable` verdict and silent
 * responses. `options` is for a rig whose head is a file.
 */
export async function analyzeEarTakes(
  plan: SweepPlan,
  takes: EarTake[],
  rig: RigInput,
  options: LoadOptions = {},
): Promise<Measurement> {
  options.signal?.throwIfAborted();
  const checked = parseRig(rig);
  checkOneListener(checked);
  checkTakes(plan, takes, checked);
  const analysed = takes.map((take) => analyzeTake(plan, take));
  const used = EARS.flatMap((ear) => bestOf(analysed.filter((take) => take.ear === ear)) ?? []);
  const figures = figuresOfEars(plan, used, used.every(isUsable) ? judgeTakes(plan, used, checked) : []);
  if (!isUsable(figures)) {
    const taps = Math.round(plan.responseSeconds * plan.sampleRate);
    return { ...figures, responses: plan.swept.map(() => EARS.map(() => new Float32Array(taps))) };
  }
  return {
    ...figures,
    ...(await joinResponses(plan, [used[0], used[1]], checked, options)),
    takes: analysed
      .filter(isUsable)
      .map(({ ear, pose, sampleRate, bandHz, responses }) => ({ ear, pose, sampleRate, bandHz, responses })),
  };
}
