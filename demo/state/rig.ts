import { computed } from "@preact/signals";
import { parseRig, presetNames, type Rig, type RigInput, speakerPair } from "earfield";
import { storedSignal } from "./stored.ts";

/** The whole set-up. Everything that plays, draws or scores follows this one value. */
export const rig = storedSignal<Rig>("rig", parseRig("desktop"), (stored) => parseRig(stored as RigInput));

export const presets = presetNames.map((id) => ({ id, rig: parseRig(id) }));

/** The preset whose speakers are in use, if any. */
export const presetId = computed(() => {
  const speakers = JSON.stringify(rig.value.speakers);
  return presets.find((preset) => JSON.stringify(preset.rig.speakers) === speakers)?.id;
});

/** In metres. Undefined unless the speakers are a pair, placed evenly in front. */
export const pairSize = computed(() => {
  if (rig.value.speakers.length !== 2) return undefined;
  const [[leftX, leftY], [rightX, rightY]] = rig.value.speakers.map((speaker) => speaker.position);
  const isEven = Math.hypot(leftX - rightX, leftY + rightY) < 1e-6 && leftX > 0;
  return isEven ? { spacing: Math.abs(leftY - rightY), distance: leftX } : undefined;
});

/** Takes on another layout, and keeps the user's head and profile. A bad layout throws, and changes nothing. */
export function setLayout(layout: RigInput): void {
  const next = parseRig(layout);
  const { listeners, design } = rig.value;
  rig.value = parseRig({
    ...next,
    listeners: next.listeners.map((listener, index) => ({
      ...listener,
      head: (listeners[index] ?? listener).head,
    })),
    design: { ...next.design, profile: design.profile },
  });
}

/** They are still the same speakers, so limits such as the laptop's bound on boost stay. */
export function setPairSize(size: { spacing: number; distance: number }): void {
  setLayout({ ...speakerPair(size), design: rig.value.design });
}

export function setProfile(profile: Rig["design"]["profile"]): void {
  rig.value = parseRig({ ...rig.value, design: { ...rig.value.design, profile } });
}
