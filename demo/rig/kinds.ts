// The only part of the app that knows the kinds of rig, the methods and the profiles by name.
import { parseRig, type Rig, type RigInput } from "earfield";
import type { Analysis } from "earfield/analysis";

export type Method = Rig["design"]["method"];
export type Profile = Rig["design"]["profile"];
export type Cup = NonNullable<Rig["headphones"]>;

/** Those that rig.schema.json allows. vite.config.ts fills them in, so that the page carries no more of that file. */
declare const DESIGN_NAMES: { methods: Method[]; profiles: Profile[] };

type RigKind = "speakers" | "cups" | "binaural";

/** Every other method is for speakers. */
const WORN_KINDS: Partial<Record<Method, RigKind>> = { rise: "cups", binaural: "binaural" };

const kindOf = (method: Method): RigKind => WORN_KINDS[method] ?? "speakers";

export const hasSpeakers = (rig: Rig): boolean => kindOf(rig.design.method) === "speakers";

/** Ordinary headphones, which have no drivers to place, wire or analyse. */
export const isBinaural = (rig: Rig): boolean => kindOf(rig.design.method) === "binaural";

/** Whether its sound is for ordinary headphones, as an audition of speakers is too. */
export const playsOnEarpieces = (rig: Rig): boolean => isBinaural(rig) || rig.audition !== undefined;

/** The shape of both cups of multi-driver headphones. Undefined for any other rig. */
export const cupOf = (rig: Rig): Cup | undefined => rig.headphones;

export const binauralRig = (listeners: Extract<RigInput, object>["listeners"]): Rig =>
  parseRig({ ...parseRig("headphones"), listeners });

export const ofSpeakers = (analysis?: Analysis): Extract<Analysis, { kind: "speakers" }> | undefined =>
  analysis?.kind === "speakers" ? analysis : undefined;

/** A method or a profile that has no hint here is still offered. */
const METHOD_HINTS: Partial<Record<Method, string>> = {
  inverse: "Solves for all the drivers at once.",
  beams: "Aims a beam at each ear, then cancels what still crosses over.",
};

const PROFILE_HINTS: Partial<Record<Profile, string>> = {
  robust: "Works for most people, and keeps the tone of your speakers.",
  exact:
    "Cancels most deeply with a measurement of your own head. With any other head, it colours the sound.",
  majdak: "Follows the recipe of Majdak, Masiero and Fels (2013), for repeating their experiment.",
};

export interface Choices<Name> {
  options: { value: Name; title: string }[];
  value: Name;
  /** What the chosen one does. */
  hint?: string;
}

const titled = <Name extends string>(value: Name): { value: Name; title: string } => ({
  value,
  title: value[0].toUpperCase() + value.slice(1),
});

/** Undefined where there is nothing to choose: the usual method is left only for the sake of spare drivers. */
export function methodChoices(rig: Rig): Choices<Method> | undefined {
  const { method } = rig.design;
  const hasDriversToSpare = rig.speakers.length > 2 * rig.listeners.length;
  if (!hasSpeakers(rig) || (method === "inverse" && !hasDriversToSpare)) return undefined;
  const options = DESIGN_NAMES.methods.filter((one) => kindOf(one) === "speakers").map(titled);
  return { options, value: method, hint: METHOD_HINTS[method] };
}

/** Undefined for headphones of either kind, which have no use for a profile. */
export function profileChoices(rig: Rig): Choices<Profile> | undefined {
  if (!hasSpeakers(rig)) return undefined;
  const { profile } = rig.design;
  return { options: DESIGN_NAMES.profiles.map(titled), value: profile, hint: PROFILE_HINTS[profile] };
}
