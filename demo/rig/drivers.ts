import { computed } from "@preact/signals";
import { outputChannels, parseRig, type Rig } from "earfield";
import { roughLengthText } from "../ui/units/units.ts";
import { cupOf, playsOnEarpieces } from "./kinds.ts";
import { rig } from "./rig.ts";

export interface Wiring {
  /** The device's channel, from 1. */
  channel: number;
  trimDb: number;
  delayMs: number;
  invert: boolean;
}

export interface Driver extends Wiring {
  /** Where to find it, in a few words. */
  place: string;
}

function bearing([front, left]: readonly number[]): string {
  const degrees = Math.round((Math.atan2(left, front) * 180) / Math.PI);
  if (degrees === 0) return "ahead";
  if (Math.abs(degrees) === 180) return "behind";
  return `${Math.abs(degrees)}° ${degrees > 0 ? "left" : "right"}`;
}

const AROUND_THE_EAR = [
  "front",
  "upper front",
  "top",
  "upper back",
  "back",
  "lower back",
  "bottom",
  "lower front",
];

function placeInCup({ polar, angle }: { polar: number; angle: number }): string {
  if (polar === 0) return "centre";
  return `${AROUND_THE_EAR.at(Math.round(angle / 45) % AROUND_THE_EAR.length)}, ${Math.round(polar)}° from centre`;
}

const EARPIECES = ["left", "right"].map(
  (side, at): Driver => ({ place: `${side} ear`, channel: at + 1, trimDb: 0, delayMs: 0, invert: false }),
);

// Only these two know where a rig keeps its drivers.
function driversOf(source: Rig): Driver[] {
  const { speakers } = source;
  const cup = cupOf(source);
  if (playsOnEarpieces(source)) return EARPIECES;
  const places = cup
    ? ["left", "right"].flatMap((side) => cup.drivers.map((place) => `${side} cup, ${placeInCup(place)}`))
    : speakers.map(
        ({ position }) =>
          `${bearing(position)}, ${roughLengthText(Math.hypot(...position)).replace(" ", "\u00a0")}`,
      );
  return outputChannels(source).map((channel, at) => {
    const { trimDb = 0, delayMs = 0, invert = false } = (cup?.routing ?? speakers)[at] ?? {};
    return { place: places[at], channel: channel + 1, trimDb, delayMs, invert };
  });
}

function withWiring(source: Rig, changes: Partial<Wiring>[]): Rig {
  const cup = cupOf(source);
  if (cup) {
    const routing = changes.map((change, at) => ({ ...cup.routing?.[at], ...change }));
    return parseRig({ ...source, headphones: { ...cup, routing } });
  }
  const speakers = source.speakers.map((speaker, at) => ({ ...speaker, ...changes[at] }));
  return parseRig({ ...source, speakers });
}

/** In the rig's order. */
export const drivers = computed(() => driversOf(rig.value));

/** A driver that takes another's channel hands over its own, so that no two ever share one. */
export function rewire(driver: number, change: Partial<Wiring>): void {
  const freed = drivers.value[driver].channel;
  // Every channel is written out: one left implicit would follow the driver before it.
  const changes = drivers.value.map(({ channel }, at) =>
    at === driver ? { channel, ...change } : { channel: channel === change.channel ? freed : channel },
  );
  rig.value = withWiring(rig.value, changes);
}
