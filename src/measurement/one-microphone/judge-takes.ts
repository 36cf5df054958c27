import type { RigInput } from "../../rig/rig.ts";
import type { SweepPlan } from "../plan.ts";
import type { Problem } from "../verdict.ts";
import type { AnalysedTake } from "./take.ts";

/** What the takes show against the rig's geometry and each other. List these after the takes' own fatal problems. */
export function judgeTakes(_plan: SweepPlan, takes: AnalysedTake[], _rig: RigInput): Problem[] {
  if (new Set(takes.map(({ ear }) => ear)).size === 2) return [];
  return [{ isFatal: true, fault: "same-ear", text: "Only one ear was measured. Measure the other too." }];
}
