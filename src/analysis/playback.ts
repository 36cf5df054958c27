import type { LoadedRig } from "../acoustics/loaded-rig.ts";
import { EarfieldError } from "../errors.ts";
import { DEFAULT_HEAD_RADIUS_METRES } from "../rig/head.ts";
import type { Rig, RigObject } from "../rig/rig.ts";

export const HEAD_NAMES = ["average", "kemar", "sphere", "free-field"];

/** Whether a playback argument names a head alone, rather than a rig. */
export const isHeadName = (text: string): boolean =>
  HEAD_NAMES.includes(text) || /\.sofa(\?.*)?$/i.test(text);

export function withEveryHead(rig: Rig, head: string): RigObject {
  if (rig.headphones) {
    throw new EarfieldError(
      `Headphones are scored in a cup, not on a head such as "${head}". Give another headphone rig to play them on.`,
    );
  }
  // A tuning and a measurement describe the listener whom this head replaces.
  const listeners = rig.listeners.map(({ tuning, ...listener }) => ({ ...listener, head }));
  return { ...rig, listeners, measured: undefined };
}

export function checkPlayback(design: Rig, playback: Rig): void {
  const [designed, played] = [design, playback].map(({ headphones }) =>
    headphones ? `headphones with ${headphones.drivers.length} drivers a side` : "speakers",
  );
  if (designed !== played) {
    throw new EarfieldError(
      `The design is for ${designed}, but the playback rig has ${played}. Give it the same drivers, in the same order.`,
    );
  }
  for (const part of ["speakers", "listeners"] as const) {
    if (playback[part].length === design[part].length) continue;
    throw new EarfieldError(
      `The number of ${part} is ${design[part].length} in the design, but ${playback[part].length} in the playback rig. Give it the same ${part}, in the same order.`,
    );
  }
}

/** Measurements are compared by what they hold, since one file can go by many paths. */
export function sharesAHead(design: LoadedRig, playback: LoadedRig): boolean {
  if (design.room || playback.room) {
    const [designed, heard] = [design, playback].map(({ room }) => room?.responses[0]);
    return Boolean(heard && designed?.every((sample, at) => sample === heard[at]));
  }
  return design.heads.some((set, listener) => {
    const other = playback.heads[listener];
    if (set && other) return set.responses.every((sample, at) => sample === other.responses[at]);
    const [designed, heard] = [design, playback].map(({ rig }) =>
      JSON.stringify(rig.listeners[listener].head),
    );
    return designed === heard;
  });
}

/** A modelled head's name says how it differs from the usual one. */
export function describeHeads({ listeners, measured }: Rig, names: string[]): string {
  const described = listeners.map(({ head }, listener) => {
    const isUsual =
      !("radius" in head) || (head.radius === DEFAULT_HEAD_RADIUS_METRES && head.earAzimuth === 90);
    if (isUsual || measured !== undefined) return names[listener];
    return `${names[listener]} (radius ${Number((1000 * head.radius).toFixed(1))} mm, ears at ${head.earAzimuth}°)`;
  });
  return [...new Set(described)].join(" and ");
}
