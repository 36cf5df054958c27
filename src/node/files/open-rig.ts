import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { EarfieldError } from "../../errors.ts";
import { looksLikeRewText } from "../../io/rew-text.ts";
import { looksLikeSofa } from "../../io/sofa/sofa-file.ts";
import { type ByteSource, looksLikeWav } from "../../io/wav/wav-header.ts";
import { LIMITS } from "../../limits.ts";
import { type LoadOptions, loadRig } from "../../load/load-rig.ts";
import { parseRig, parseRigText } from "../../rig/parse-rig.ts";
import { isPresetName, presetNames } from "../../rig/presets.ts";
import type { Rig } from "../../rig/rig.ts";
import { withProgress } from "../terminal/progress.ts";
import { blaming, reportNote } from "../terminal/report.ts";
import { readAll, textOf, withInputFile } from "./input-file.ts";
import { readNamedFile } from "./named-file.ts";

const SNIFF_BYTES = 128;

export interface OpenedRig {
  loaded: LoadedRig;
  /** The rig file and every file that it names. */
  paths: string[];
}

/** Work on a checked rig. `options` read the files that it names, and show any solving on stderr. */
type RigUse<Result> = (rig: Rig, options: LoadOptions, paths: string[]) => Promise<Result>;

const loadAt =
  (sampleRate?: number): RigUse<OpenedRig> =>
  async (rig, options, paths) => {
    const loaded = await loadRig(rig, { ...options, sampleRate });
    reportNote(loaded.room?.note);
    return { loaded, paths };
  };

/** Loads a RIG argument: the name of a preset, or else a path. `audition` is a head, its path from the working folder. */
export function openRig(argument: string, sampleRate?: number, audition?: string): Promise<OpenedRig> {
  if (audition === undefined) return withRig(argument, loadAt(sampleRate));
  const head = /\.sofa$/i.test(audition) ? resolve(audition) : audition;
  return withRig(argument, (rig, options, paths) =>
    loadAt(sampleRate)(parseRig({ ...rig, audition: { ...rig.audition, head } }), options, paths),
  );
}

export const readRigFile = (source: ByteSource, path: string): Promise<OpenedRig> =>
  withRigFile(source, path, loadAt());

export const besideRig = (rigPath: string, named: string): string =>
  isAbsolute(named) ? named : join(dirname(rigPath), named);

/** How the rig file at `rigPath` would name `path`. */
export const pathFrom = (rigPath: string, path: string): string =>
  isAbsolute(path) ? path : relative(dirname(rigPath), path).split(sep).join("/");

/** The rig's own file and those that it names, for a command that does not read them all but must spare them. */
export function filesOf(argument: string, { listeners, audition, measured, headphones }: Rig): string[] {
  if (isPresetName(argument)) return [];
  const heads = [...listeners, ...(audition ? [audition] : [])].flatMap(({ head }) =>
    head.model === "sofa" ? [head.file] : [],
  );
  const named = [heads, measured ?? [], headphones?.measured ?? []].flat();
  return [argument, ...named.map((path) => besideRig(argument, path))];
}

const showingProgress = <Result>(work: (options: LoadOptions) => Promise<Result>): Promise<Result> =>
  withProgress("Solving the headphones", (onProgress) => work({ onProgress }));

export async function withRig<Result>(argument: string, use: RigUse<Result>): Promise<Result> {
  if (isPresetName(argument)) return showingProgress((options) => use(parseRig(argument), options, []));
  if (!/[./\\]/.test(argument) && !existsSync(argument)) {
    throw new EarfieldError(
      `"${argument}" is neither a file nor a preset. The presets are: ${presetNames.join(", ")}.`,
    );
  }
  return withInputFile(argument, (source) => withRigFile(source, argument, use), LIMITS.maxRigFileBytes);
}

export async function withRigFile<Result>(
  source: ByteSource,
  path: string,
  use: RigUse<Result>,
): Promise<Result> {
  const start = await source.read(0, SNIFF_BYTES);
  if (looksLikeWav(start)) {
    throw new EarfieldError(
      `${path} is a WAV file, not a rig. Give a rig file or a preset first, such as desktop. A room's responses go in the rig file, as "measured".`,
    );
  }
  if (looksLikeSofa(start)) {
    throw new EarfieldError(
      `${path} is a SOFA file, not a rig. Name it in a rig file: "listeners": [{ "head": ${JSON.stringify(path)} }].`,
    );
  }
  if (looksLikeRewText(start)) {
    throw new EarfieldError(
      `${path} is an export from REW, not a rig. In a rig file, list an impulse response for each speaker and ear: "measured": [["LL.txt", "LR.txt"], ["RL.txt", "RR.txt"]].`,
    );
  }
  const text = textOf(await readAll(source, path, "rig", LIMITS.maxRigFileBytes), path);

  const paths = [path];
  const readFile = (named: string): Promise<Uint8Array> => {
    const location = besideRig(path, named);
    paths.push(location);
    return readNamedFile(location);
  };
  return blaming(path, () =>
    showingProgress((options) => use(parseRigText(text), { ...options, readFile }, paths)),
  );
}
