import { EarfieldError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { dbToGain } from "../../math/scalar.ts";
import type { Place } from "../../rig/schema/place-schema.ts";
import type { RenderedScene } from "../../runtime/renderer.ts";
import { type Bed, bedChannels } from "../../scene/beds.ts";
import { pathDoubts } from "../../scene/path-doubts.ts";
import { parseScene, parseSceneText, type Scene } from "../../scene/scene-schema.ts";
import { sourcePositionAt } from "../../scene/source-path.ts";
import { blaming, reportWarnings } from "../terminal/report.ts";
import { readInputFile, textOf } from "./input-file.ts";

export interface SceneOptions {
  /** One for each channel of the input. */
  source?: Place[];
  /** The path of a scene file, or a scene that has been read. */
  scene?: string | Scene;
  layout?: Bed["layout"] | "binaural";
  /** Degrees between a stereo pair. */
  width?: number;
  /** How two channels are played. It leaves any other layout alone. */
  stereo?: Bed["playAs"] | "binaural";
}

export async function readScene(path: string): Promise<Scene> {
  const bytes = await readInputFile(path, "scene", LIMITS.maxRigFileBytes);
  return blaming(path, () => parseSceneText(textOf(bytes, path)));
}

const isTwoChannels = (layout: SceneOptions["layout"]): boolean =>
  layout === undefined || layout === "stereo" || String(layout) === "FL,FR";

/** Warns of paths that the sound would never follow. */
export function checkPaths(path: string, scene: Scene, soundSeconds?: number): Scene {
  reportWarnings(pathDoubts(scene, soundSeconds).map((doubt) => `${path}: ${doubt}`));
  return scene;
}

export async function sceneOf(
  { source, scene, layout, width, stereo }: SceneOptions,
  soundSeconds?: number,
): Promise<Scene | undefined> {
  if ([source, scene, layout ?? width].filter((given) => given !== undefined).length > 1) {
    throw new EarfieldError("A scene, --source and --layout each place the input. Give one of them.");
  }
  const playAs = stereo === "binaural" ? undefined : stereo;
  if (playAs && (source || scene || layout === "binaural")) {
    const other = source ? "--source" : scene ? "A scene" : "--layout binaural";
    throw new EarfieldError(`${other} and --stereo ${playAs} each place the input. Give one of them.`);
  }
  if (scene)
    return typeof scene === "string" ? checkPaths(scene, await readScene(scene), soundSeconds) : scene;
  if (source) return parseScene({ sources: source });
  if (playAs && isTwoChannels(layout)) return parseScene({ beds: [{ layout: "stereo", width, playAs }] });
  if (layout === "binaural" || (layout ?? width) === undefined) return undefined;
  return parseScene({ beds: [{ layout: layout ?? "stereo", width }] });
}

/** Undefined if the input is for the rig's own inputs. */
export async function openScene(
  options: SceneOptions,
  soundSeconds?: number,
): Promise<RenderedScene | undefined> {
  const scene = await sceneOf(options, soundSeconds);
  return scene && placeScene(scene);
}

export function placeScene({ sources, beds }: Scene): RenderedScene {
  const ofBeds = beds.flatMap((bed) =>
    bedChannels(bed).map((channel) => ({ ...channel, gain: (channel.gain ?? 1) * dbToGain(bed.gainDb) })),
  );
  const positionsAt: RenderedScene["positionsAt"] = (seconds) => [
    ...sources.map((each) => sourcePositionAt(each, seconds)),
    ...ofBeds.map(({ position }) => position),
  ];
  return {
    channels: [
      ...sources.map((each) => ({ position: sourcePositionAt(each, 0), gain: dbToGain(each.gainDb) })),
      ...ofBeds,
    ],
    positionsAt: sources.some((each) => each.path) ? positionsAt : undefined,
  };
}

/** Whether an input needs one channel for each of the scene's. Mono music plays in both channels of its pair. */
export const needsEveryChannel = (
  scene: RenderedScene["channels"] | undefined,
  inputChannels?: number,
): boolean => scene !== undefined && !(inputChannels === 1 && scene.every(({ ofMusic }) => ofMusic));
