import { computed } from "@preact/signals";
import { parseRig, presetNames, type Rig, type RigInput, speakerPair } from "earfield";
import { storedSignal } from "./stored.ts";

/** The whole set-up. Everything that plays, draws or scores follows this one value. */
export const rig = storedSignal<Rig>("rig", parseRig("desktop"), (stored) => parseRig(stored as RigInput));

export const headphones = computed(() => rig.value.headphones);

/** Ordinary headphones, which have no drivers to place, wire or analyse. */
export const isBinaural = computed(() => rig.value.design.method === "binaural");

export const presets = presetNames.map((id) => ({ id, rig: parseRig(id) }));

export const layoutOf = ({ speakers, headphones, listeners }: Rig): string =>
  JSON.stringify([
    // Wiring is no part of a layout.
    speakers.map(({ channel, trimDb, delayMs, invert, ...speaker }) => speaker),
    headphones && { ...headphones, routing: undefined },
    listeners.map(({ position }) => position),
  ]);

/** The preset whose drivers and seats are in use, if any. */
export const presetId = computed(
  () => presets.find((preset) => layoutOf(preset.rig) === layoutOf(rig.value))?.id,
);

/** A control's name, with the listener's number when there are several. */
export const ofListener = (name: string, listener: number): string =>
  rig.value.listeners.length > 1 ? `${name}, listener ${listener + 1}` : name;

/** In metres. Undefined unless the speakers are a pair, placed evenly in front of one listener. */
export const pairSize = computed(() => {
  const { speakers, listeners } = rig.value;
  if (speakers.length !== 2 || listeners.some(({ position }) => Math.hypot(...position) > 0))
    return undefined;
  const [[leftX, leftY], [rightX, rightY]] = speakers.map((speaker) => speaker.position);
  const isEven = Math.hypot(leftX - rightX, leftY + rightY) < 1e-6 && leftX > 0;
  return isEven ? { spacing: Math.abs(leftY - rightY), distance: leftX } : undefined;
});

/**
 * Takes on another layout, and keeps the user's head, tuning, profile and audition. A measurement is true of
 * one layout only, so it goes out of use. A bad layout throws, and changes nothing.
 */
export function setLayout(layout: RigInput): void {
  const next = parseRig(layout);
  const { listeners, design, audition, measured } = rig.value;
  const isSame = layoutOf(next) === layoutOf(rig.value);
  rig.value = parseRig({
    ...next,
    measured: isSame ? measured : undefined,
    listeners: next.listeners.map((listener, index) => ({
      ...listener,
      head: (listeners[index] ?? listener).head,
      tuning: (listeners[index] ?? listener).tuning,
    })),
    audition: audition && next.speakers.length > 0 ? { head: audition.head } : undefined,
    // One sound for everyone needs no second source.
    programme: next.listeners.length > 1 ? "shared" : next.programme,
    design: { ...next.design, profile: design.profile },
  });
}

/** They are still the same speakers, so their cabinets, their bands and the bound on boost stay. */
export function setPairSize(size: { spacing: number; distance: number }): void {
  const { speakers, design } = rig.value;
  const kept = speakers.length === 2 ? speakers : [];
  const moved = speakerPair(size).speakers?.map((place, at) => ({ ...kept[at], ...place }));
  setLayout({ speakers: moved, design: { ...design, method: "inverse" } });
}

export function setProgramme(programme: Rig["programme"]): void {
  rig.value = parseRig({ ...rig.value, programme });
}

export function setMethod(method: Rig["design"]["method"]): void {
  rig.value = parseRig({ ...rig.value, design: { ...rig.value.design, method } });
}

export function setProfile(profile: Rig["design"]["profile"]): void {
  rig.value = parseRig({ ...rig.value, design: { ...rig.value.design, profile } });
}
