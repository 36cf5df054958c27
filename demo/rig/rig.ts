import { computed } from "@preact/signals";
import { parseRig, type Rig, type RigInput } from "earfield";
import * as z from "zod";
import { unlessRemote } from "../remote/mode.ts";
import { sharedSignal, storedSignal } from "../storage/stored.ts";
import { cupOf, hasSpeakers, type Method, type Profile } from "./kinds.ts";
import { withPairSize } from "./layout-moves.ts";
import { fingerprint } from "./rig-text.ts";
import { isPresetTitle, presets, rigNews, setAside } from "./saving/kept-rigs.ts";

export const browsersRig = sharedSignal<Rig>("rig", parseRig("desktop"), (stored) =>
  parseRig(stored as RigInput),
);

/** The whole set-up. Everything that plays, draws or scores follows this one value. */
export const rig = unlessRemote(browsersRig);

let lastSeen = rig.peek();
let lastSounding = lastSeen;

/** The rig, but unmoved by a change of `room` alone, which alters the forecast and not the filters. */
export const soundingRig = computed(() => {
  const [before, now] = [lastSeen, rig.value];
  const isRoomChange =
    fingerprint(before.room) !== fingerprint(now.room) &&
    fingerprint({ ...before, room: now.room }) === fingerprint(now);
  lastSeen = now;
  if (!isRoomChange) lastSounding = now;
  return lastSounding;
});

/** A rig that names no head means KEMAR, so the rig alone cannot tell whether the user wanted it. */
export const hasChosenKemar = storedSignal("hasChosenKemar", false, z.boolean().parse);

/** Undefined unless the rig is a pair of multi-driver headphones. */
export const cup = computed(() => cupOf(rig.value));

// News of one rig does not hold for the next.
rig.subscribe(() => {
  rigNews.value = "";
});

/** Use this, and not an assignment, when `next` is another rig and not a change to this one. The old one is kept. */
export function replaceRig(next: Rig): void {
  const news = rig.value === untouchedPreset ? "" : setAside(rig.value);
  rig.value = next;
  rigNews.value = news;
}

/** A preset as it was chosen. Whatever it has of the user's came from a rig that was kept then. */
let untouchedPreset: Rig | undefined;

export function layoutOf(source: Rig): string {
  const { speakers, listeners } = source;
  const wiredCup = cupOf(source);
  return fingerprint([
    // Wiring is no part of a layout.
    speakers.map(({ channel, trimDb, delayMs, invert, ...speaker }) => speaker),
    wiredCup && { ...wiredCup, routing: undefined },
    listeners.map(({ position }) => position),
  ]);
}

/** The preset whose drivers and seats are in use, if any. */
export const presetOfLayout = computed(() =>
  presets.find((preset) => layoutOf(preset.rig) === layoutOf(rig.value)),
);

/** That preset, unless the rig has another tolerance: then it stays on offer, so that it can be chosen again. */
export const presetId = computed(() => {
  const preset = presetOfLayout.value;
  return preset?.rig.design.toleranceMetres === rig.value.design.toleranceMetres ? preset?.id : undefined;
});

/** A control's name, with the listener's number when there are several. */
export const ofListener = (name: string, listener: number): string =>
  rig.value.listeners.length > 1 ? `${name}, listener ${listener + 1}` : name;

/** In metres. Undefined unless the speakers are a pair, placed evenly in front of one listener. */
export const pairSize = computed(() => {
  const { speakers, listeners } = rig.value;
  if (speakers.length !== 2 || listeners.some(({ position: [x, y] }) => x !== 0 || y !== 0)) return undefined;
  const [[leftX, leftY], [rightX, rightY]] = speakers.map((speaker) => speaker.position);
  const isEven = Math.hypot(leftX - rightX, leftY + rightY) < 1e-6 && leftX > 0;
  return isEven ? { spacing: Math.abs(leftY - rightY), distance: leftX } : undefined;
});

/** A tuning belongs to the head that it was made on. Otherwise, KEMAR counts only if somebody asked for it. */
const hasOwnHead = ({ head, tuning }: Rig["listeners"][number]): boolean =>
  head.model !== "kemar" || tuning !== undefined || head.directional !== undefined || hasChosenKemar.value;

/**
 * Keeps the user's head, tuning, profile, room and audition. A measurement is true of one layout only, so it goes.
 */
export function choosePreset(id: string): void {
  const next = parseRig(id);
  const { listeners, design, audition, room } = rig.value;
  const chosen = parseRig({
    ...next,
    listeners: next.listeners.map((listener, index) => {
      const own = listeners.at(index);
      return own && hasOwnHead(own) ? { ...listener, head: own.head, tuning: own.tuning } : listener;
    }),
    room,
    audition: audition && hasSpeakers(next) ? { head: audition.head } : undefined,
    // One sound for everyone needs no second source.
    programme: next.listeners.length > 1 ? "shared" : next.programme,
    design: { ...next.design, profile: design.profile },
  });
  replaceRig(chosen);
  untouchedPreset = chosen;
}

/** They are still the same speakers, so all stays but their places and any measurement. A bad size throws. */
export function setPairSize({ spacing, distance }: { spacing: number; distance: number }): void {
  const before = rig.value;
  const moved = { ...before, ...withPairSize(before, spacing, distance) };
  const name = isPresetTitle(before.name) ? undefined : before.name;
  rig.value =
    layoutOf(moved) === layoutOf(before) ? moved : parseRig({ ...moved, name, measured: undefined });
}

export function setProgramme(programme: Rig["programme"]): void {
  rig.value = parseRig({ ...rig.value, programme });
}

export function setRoom(room: Rig["room"]): void {
  rig.value = parseRig({ ...rig.value, room });
}

export function setMethod(method: Method): void {
  rig.value = parseRig({ ...rig.value, design: { ...rig.value.design, method } });
}

export function setProfile(profile: Profile): void {
  rig.value = parseRig({ ...rig.value, design: { ...rig.value.design, profile } });
}
