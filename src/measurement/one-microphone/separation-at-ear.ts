import { EarfieldError } from "../../errors.ts";
import type { SweepPlan } from "../plan.ts";
import { measuredSeparation } from "../separation.ts";
import type { Verdict } from "../verdict.ts";
import { analyzeTake, type EarTake } from "./take.ts";

/**
 * Gives the separation that one microphone heard at one ear. Plan the sweeps with no `rig`, and with two drivers,
 * the left input and the right, for each set of filters to compare. `separationDb` is [pair][band]: the ear's own
 * input over the other, over 0.3–2 and 2–4 kHz. The mean of both ears is the listener's separation.
 */
export function separationAtEar(
  plan: SweepPlan,
  take: EarTake,
): { separationDb: number[][]; verdict: Verdict } {
  if (plan.drivers % 2 !== 0) {
    throw new EarfieldError(
      `The check needs inputs in pairs, left then right, and the plan has ${plan.drivers}. Plan an even number.`,
    );
  }
  const { sampleRate, responses, verdict } = analyzeTake(plan, take, "filters");
  const side = take.ear === "left" ? 0 : 1;
  const separationDb = Array.from({ length: plan.drivers / 2 }, (_, pair) => {
    const [own, other] = [responses[2 * pair + side], responses[2 * pair + 1 - side]];
    // A listener whose other ear mirrors this one has this ear's separation.
    const bands = measuredSeparation({
      sampleRate,
      responses: [
        [own, other],
        [other, own],
      ],
    });
    return bands.slice(0, 2).map((band) => band.separationDb);
  });
  return { separationDb, verdict };
}
