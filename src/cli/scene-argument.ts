import type { RenderedScene } from "../engine/renderer.ts";
import { EarfieldError } from "../errors.ts";
import { decodeText } from "../io/text.ts";
import { LIMITS } from "../limits.ts";
import type { Place } from "../rig/place-schema.ts";
import { parseScene, parseSceneText, type Scene } from "../scene/scene-schema.ts";
import { sourcePositionAt } from "../scene/source-path.ts";
import { readAll, withInputFile } from "./input-file.ts";

export interface SceneOptions {
  /** One for each channel of the input. */
  source?: Place[];
  /** The path of a scene file. */
  scene?: string;
}

async function readScene(path: string): Promise<Scene> {
  const bytes = await withInputFile(path, (file) => readAll(file, path, "scene", LIMITS.maxRigFileBytes));
  try {
    return parseSceneText(decodeText(bytes));
  } catch (cause) {
    throw cause instanceof EarfieldError ? new EarfieldError(`${path}: ${cause.message}`, { cause }) : cause;
  }
}

/** Undefined if the input is for the rig's own inputs. */
export async function openScene({ source, scene: path }: SceneOptions): Promise<RenderedScene | undefined> {
  if (source && path) throw new EarfieldError("--source and --scene both place the input. Give one of them.");
  if (!source && !path) return undefined;
  const { sources } = path ? await readScene(path) : parseScene({ sources: source });
  const positionsAt: RenderedScene["positionsAt"] = (seconds) =>
    sources.map((each) => sourcePositionAt(each, seconds));
  return {
    channels: positionsAt(0).map((position) => ({ position })),
    positionsAt: sources.some((each) => each.path) ? positionsAt : undefined,
  };
}
