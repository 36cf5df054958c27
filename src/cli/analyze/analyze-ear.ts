import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { analyzeEar, type EarAnalysis } from "../../analysis/scores/ear.ts";
import { EarfieldError } from "../../errors.ts";
import type { Vector3 } from "../../geometry/vector.ts";
import { LIMITS } from "../../limits.ts";
import { readInputFile } from "../../node/files/input-file.ts";
import { withProgress } from "../../node/terminal/progress.ts";
import { numbersIn } from "../options.ts";

export interface EarFlags {
  ear?: string;
  canal?: string;
  side?: "left" | "right";
  earTop?: number;
  playback?: string;
}

function parseCanal(text: string): Vector3 {
  const parts = numbersIn(text);
  if (parts.length !== 3 || !parts.every(Number.isFinite))
    throw new EarfieldError(
      "--canal takes three numbers, such as 0,68,0, in the mesh's own frame and units.",
    );
  return [parts[0], parts[1], parts[2]];
}

export async function analyzeEarFile(
  loaded: LoadedRig,
  { ear, canal, side, earTop, playback }: EarFlags,
): Promise<EarAnalysis | undefined> {
  if (ear === undefined) {
    if ((canal ?? side ?? earTop) !== undefined)
      throw new EarfieldError("--canal, --side and --ear-top describe an ear. Add --ear with its mesh.");
    return undefined;
  }
  if (playback !== undefined)
    throw new EarfieldError("--ear tests a rig in its own cup. Leave out --playback, or run the two apart.");
  const bytes = await readInputFile(ear, "mesh", LIMITS.maxMeshFileBytes);
  return withProgress("Solving the ear", (onProgress) =>
    analyzeEar(loaded, bytes, {
      canal: canal === undefined ? undefined : parseCanal(canal),
      side,
      topHz: earTop,
      onProgress,
    }),
  );
}
