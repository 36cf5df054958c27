import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import type { LoadedRig } from "../acoustics/loaded-rig.ts";
import { EarfieldError } from "../errors.ts";
import { loadRig } from "../io/load-rig.ts";
import { looksLikeSofa } from "../io/sofa-file.ts";
import { decodeText } from "../io/text.ts";
import { type ByteSource, looksLikeWav } from "../io/wav-header.ts";
import { LIMITS } from "../limits.ts";
import { parseRigText } from "../rig/parse-rig.ts";
import { isPresetName, presetNames } from "../rig/presets.ts";
import { readAll, withInputFile } from "./input-file.ts";

export interface OpenedRig {
  loaded: LoadedRig;
  /** The rig file and every file that it names. */
  paths: string[];
}

/** Loads a RIG argument: the name of a preset, or else a path. */
export async function openRig(argument: string, sampleRate?: number): Promise<OpenedRig> {
  if (isPresetName(argument)) return { loaded: await loadRig(argument, { sampleRate }), paths: [] };
  if (!/[./\\]/.test(argument) && !existsSync(argument)) {
    throw new EarfieldError(
      `"${argument}" is neither a file nor a preset. The presets are: ${presetNames.join(", ")}.`,
    );
  }
  return withInputFile(argument, (source) => readRigFile(source, argument, sampleRate));
}

export async function readRigFile(source: ByteSource, path: string, sampleRate?: number): Promise<OpenedRig> {
  const start = await source.read(0, 12);
  if (looksLikeWav(start)) {
    throw new EarfieldError(
      `${path} is a WAV file, not a rig. Give a rig file or a preset first, such as desktop.`,
    );
  }
  if (looksLikeSofa(start)) {
    throw new EarfieldError(
      `${path} is a SOFA file, not a rig. Name it in a rig file: "listeners": [{ "head": ${JSON.stringify(path)} }].`,
    );
  }
  const text = decodeText(await readAll(source, path, "rig", LIMITS.maxRigFileBytes));

  const paths = [path];
  const readFile = (named: string): Promise<Uint8Array> => {
    const location = isAbsolute(named) ? named : join(dirname(path), named);
    paths.push(location);
    return withInputFile(location, (head) => readAll(head, location, "SOFA", LIMITS.maxSofaFileBytes));
  };
  try {
    return { loaded: await loadRig(parseRigText(text), { sampleRate, readFile }), paths };
  } catch (cause) {
    throw cause instanceof EarfieldError ? new EarfieldError(`${path}: ${cause.message}`, { cause }) : cause;
  }
}
