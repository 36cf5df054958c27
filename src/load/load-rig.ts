import { directionalSet } from "../acoustics/heads/equalisation.ts";
import type { HrirSet } from "../acoustics/heads/hrir-set.ts";
import type { LoadedRig } from "../acoustics/loaded-rig.ts";
import { EarfieldError } from "../errors.ts";
import { toHeadFrame } from "../geometry/pose.ts";
import { fileNameOf } from "../io/file-name.ts";
import { LIMITS } from "../limits.ts";
import { parseRig } from "../rig/parse-rig.ts";
import { PROFILES } from "../rig/profiles.ts";
import type { RigInput } from "../rig/rig.ts";
import type { HeadSpec } from "../rig/schema/head-schema.ts";
import { loadAverageHead, loadKemar } from "./bundled-heads.ts";
import type { Host } from "./host.ts";
import { type LoadOptions, loadingWith } from "./load-options.ts";

export type { LoadOptions };

function checkSampleRate(sampleRate: number): void {
  const { minSampleRateHz: min, maxSampleRateHz: max } = LIMITS;
  if (Number.isInteger(sampleRate) && sampleRate >= min && sampleRate <= max) return;
  throw new EarfieldError(
    `Filters cannot be designed at ${sampleRate} Hz. Use a whole sample rate from ${min} to ${max} Hz.`,
  );
}

/** Readers and solvers are imported as they are needed, so that a page downloads only what its rig uses. */
export async function loadRig(input: RigInput, options: LoadOptions = {}, host?: Host): Promise<LoadedRig> {
  options.signal?.throwIfAborted();
  const rig = parseRig(input);
  const { sampleRate = rig.sampleRate } = options;
  const loading = loadingWith(options, host);
  const { readFile } = loading;
  checkSampleRate(sampleRate);
  const warnings: string[] = [];
  const readHead = async (head: HeadSpec, listener: number): Promise<HrirSet | null> => {
    if (head.model === "kemar") return loadKemar();
    if (head.model === "average") return loadAverageHead();
    if (head.model !== "sofa") return null;
    const { readSofa } = await import("../io/sofa.ts");
    const name = fileNameOf(head.file);
    const speakers = toHeadFrame(
      rig.listeners[listener],
      rig.speakers.map(({ position }) => position),
    );
    const sofa = await readSofa(await readFile(head.file), {
      name,
      mirror: head.mirror,
      path: head.file,
      speakers,
    });
    warnings.push(...sofa.warnings);
    return sofa.hrirs;
  };
  const loadHead = async (head: HeadSpec, listener: number): Promise<HrirSet | null> => {
    const set = await readHead(head, listener);
    const isDirectional =
      PROFILES[rig.design.profile].hasDirectionalHeads || ("directional" in head && head.directional);
    return set && isDirectional ? directionalSet(set) : set;
  };
  if (rig.headphones) {
    const { loadHeadphones } = await import("./cups/load-headphones.ts");
    const acoustics = await loadHeadphones(rig.headphones, rig.speedOfSound, loading);
    return { rig: { ...rig, sampleRate }, heads: [null], ...acoustics };
  }
  const heads: (HrirSet | null)[] = [];
  for (const [listener, { head }] of rig.listeners.entries()) heads.push(await loadHead(head, listener));
  const loaded: LoadedRig = { rig: { ...rig, sampleRate }, heads, warnings };
  if (rig.measured !== undefined) {
    const [{ readRoom }, { calibrateRoom }] = await Promise.all([
      import("./load-room.ts"),
      import("../acoustics/rooms/room-calibration.ts"),
    ]);
    // A measurement holds the listener's own size and place.
    loaded.rig.listeners = rig.listeners.map(({ tuning, ...listener }) => listener);
    const { room, warnings: miswired } = calibrateRoom(
      await readRoom(rig.measured, rig, readFile, warnings),
      loaded,
    );
    loaded.room = room;
    warnings.push(...miswired);
  }
  if (rig.audition) {
    const { head, listener } = rig.audition;
    const listeners = rig.listeners.with(listener, { ...rig.listeners[listener], head, tuning: undefined });
    loaded.playback = {
      rig: { ...loaded.rig, listeners, measured: undefined },
      heads: heads.with(listener, await loadHead(head, listener)),
      warnings: [],
    };
  }
  return { ...loaded, warnings: [...new Set(warnings)] };
}
