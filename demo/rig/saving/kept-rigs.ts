import { signal } from "@preact/signals";
import { parseRig, presetNames, type Rig } from "earfield";
import * as z from "zod";
import { sharedSignal } from "../../storage/stored.ts";
import { binauralRig } from "../kinds.ts";
import { fingerprint } from "../rig-text.ts";
import { STOCK_HEADS } from "../stock-heads.ts";

export const MAX_NAME_LENGTH = 80;

/** A rig is checked only when it is opened, so that one which cannot be read spares the rest. */
const keptRigSchema = z.object({ name: z.string(), rig: z.looseObject({}) });
export type KeptRig = z.output<typeof keptRigSchema>;

/** Newest first. Each is a copy, which later changes to the rig in use leave alone. */
export const keptRigs = sharedSignal<KeptRig[]>("rigs", [], z.array(keptRigSchema).parse);

/** What has just been done with a rig, in a sentence or two. */
export const rigNews = signal("");

export const presets = presetNames.map((id) => ({ id, rig: parseRig(id) }));

export const isPresetTitle = (name?: string): boolean => presets.some(({ rig }) => rig.name === name);

const contentOf = (rig: object): string => fingerprint({ ...rig, name: undefined });

export function findKeptRig(rig: Rig): KeptRig | undefined {
  const content = contentOf(rig);
  const alike = keptRigs.value.filter((kept) => contentOf(kept.rig) === content);
  return alike.find(({ name }) => name === rig.name) ?? alike[0];
}

/** Replaces any that has the same name. */
export function keepRig(rig: Rig, name: string): void {
  keptRigs.value = [{ name, rig: { ...rig, name } }, ...keptRigs.value.filter((kept) => kept.name !== name)];
}

export function deleteKeptRig({ name }: KeptRig): void {
  keptRigs.value = keptRigs.value.filter((kept) => kept.name !== name);
}

const STOCK_FINGERPRINTS = STOCK_HEADS.map(({ value: head }) =>
  fingerprint(binauralRig([{ head }]).listeners[0].head),
);

/** Without what one click brings back. */
const workIn = ({ listeners, design, audition, programme, room, ...rest }: Rig): string =>
  contentOf({
    ...rest,
    listeners: listeners.map((one) =>
      STOCK_FINGERPRINTS.includes(fingerprint(one.head)) ? { ...one, head: undefined } : one,
    ),
    design: { ...design, profile: undefined },
  });

function freeName({ name }: Rig): string {
  const wanted = isPresetTitle(name)
    ? `${name}, changed`
    : name?.trim().slice(0, MAX_NAME_LENGTH) || "My set-up";
  let free = wanted;
  for (let copy = 2; keptRigs.value.some((kept) => kept.name === free); copy++) free = `${wanted} (${copy})`;
  return free;
}

/** Keeps a rig that is about to be replaced, unless it is a preset or is kept already. Says so if it did. */
export function setAside(rig: Rig): string {
  const work = workIn(rig);
  if (findKeptRig(rig) || presets.some((preset) => workIn(preset.rig) === work)) return "";
  const name = freeName(rig);
  keepRig(rig, name);
  return `Your previous set-up is kept as “${name}”.`;
}
