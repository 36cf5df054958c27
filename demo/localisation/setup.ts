import { parseRig, type Rig } from "earfield";
import { ProblemError } from "../problems/problems.ts";
import type { Head, HeadChoice } from "../rig/head.ts";
import { binauralRig, isBinaural, playsOnEarpieces } from "../rig/kinds.ts";
import { rig } from "../rig/rig.ts";
import { sharedSignal } from "../storage/stored.ts";
import { type Setup, setupSchema } from "./run.ts";

export type ConditionKind = "live" | "audition" | "headphones";

/** The next run. It is kept while the user goes to another view to change the rig. */
export const setup = sharedSignal<Setup>(
  "localisation.setup",
  { conditions: [], trialsEach: 50, seed: 1 },
  setupSchema.parse,
);

export function changeSetup(change: Partial<Setup>): void {
  setup.value = { ...setup.value, ...change };
}

function snapshot(kind: ConditionKind, head: HeadChoice): Rig {
  if (kind === "headphones") return binauralRig([{ head }]);
  return parseRig({ ...rig.value, audition: kind === "audition" ? { head } : undefined });
}

const HEAD_NAMES: Partial<Record<Head["model"], string>> = { average: "the average head", kemar: "KEMAR" };

const headName = (head: Head): string =>
  head.model === "sofa" ? head.file : (HEAD_NAMES[head.model] ?? head.model);

export function describeRig(described: Rig): string {
  const { name = "Own rig", audition, design, listeners } = described;
  const head = headName(listeners[0].head);
  if (isBinaural(described)) return `Plain headphones, ${head}`;
  return `${name}, ${design.profile} for ${head}, ${audition ? `auditioned on ${headName(audition.head)}` : "live"}`;
}

export function addCondition(typedName: string, kind: ConditionKind, head: HeadChoice): void {
  const { conditions } = setup.value;
  const taken = snapshot(kind, head);
  const name = typedName.trim() || describeRig(taken);
  if (conditions.some((other) => other.name === name)) {
    throw new ProblemError({
      what: `There is already a condition “${name}”.`,
      cure: "Give this one another name.",
    });
  }
  changeSetup({ conditions: [...conditions, { name, rig: taken }] });
}

/** Whether some conditions are for ordinary headphones and some are not. */
export const mixesHardware = ({ conditions }: Setup): boolean =>
  new Set(conditions.map(({ rig }) => playsOnEarpieces(rig))).size > 1;
