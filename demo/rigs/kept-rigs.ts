import { signal } from "@preact/signals";
import { parseRig, presetNames, type Rig } from "earfield";
import * as z from "zod";
import { sharedSignal } from "../state/stored.ts";
import { roundNumbers } from "./rig-text.ts";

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

const contentOf = (rig: object): string => JSON.stringify({ ...rig, name: undefined }, roundNumbers);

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

/** Without what one click brings back. */
const workIn = ({ listeners, design, audition, programme, ...rest }: Rig): string =>
  contentOf({
    ...rest,
    listeners: listeners.map(({ head, ...seat }) => {
      const isStock = JSON.stringify(head) === JSON.stringify(STOCK_HEADS[head.model]);
      return isStock ? seat : { ...seat, head };
    }),
    design: { ...design, profile: undefined },
  });

const STOCK_HEADS: Record<string, unknown> = Object.fromEntries(
  ["kemar", "sphere"].map((head) => [
    head,
    parseRig({ ...presets[0].rig, listeners: [{ head }] }).listeners[0].head,
  ]),
);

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
