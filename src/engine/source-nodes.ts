import { EarfieldError } from "../errors.ts";
import type { Vector3 } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";
import { type Place, positionOf } from "../rig/schema/place-schema.ts";
import { bedChannels } from "../scene/beds.ts";
import { REFERENCE_DISTANCE_METRES, type SceneChannel } from "../scene/scene-channel.ts";
import { parseScene } from "../scene/scene-schema.ts";
import { channelLayout } from "./channels.ts";
import type { EngineOptions, SourceNode } from "./engine.ts";

/** The scene's channels are the sources', then each bed's. */
export interface EngineScene {
  channels: SceneChannel[];
  sources: number;
  /** Each bed's number of channels. */
  beds: number[];
}

function finitePosition(place: Place): Vector3 | undefined {
  const position = positionOf(place, REFERENCE_DISTANCE_METRES);
  return position.every(Number.isFinite) ? position : undefined;
}

export function engineScene({ sources = [], beds = [] }: EngineOptions): EngineScene {
  const ofSources = sources.map((place, index) => {
    const position = finitePosition(place);
    if (position) return { position };
    throw new EarfieldError(
      `sources[${index}] has no finite place. Give { azimuth, elevation, distance } or { position }.`,
    );
  });
  const ofBeds = beds.length > 0 ? parseScene({ beds }).beds.map(bedChannels) : [];
  const channels = [...ofSources, ...ofBeds.flat()];
  if (channels.length > LIMITS.maxWebAudioChannels) {
    throw new EarfieldError(
      `These sources and beds have ${channels.length} channels, and an engine takes ${LIMITS.maxWebAudioChannels}. Mix those that stand together.`,
    );
  }
  return { channels, sources: sources.length, beds: ofBeds.map(({ length }) => length) };
}

/** A node for each source and each bed, merged into `destination`'s second input. */
export function createSceneNodes(
  destination: AudioNode,
  scene: EngineScene,
  move: (channel: number, position: Vector3) => void,
): { sources: SourceNode[]; beds: GainNode[] } {
  if (scene.channels.length === 0) return { sources: [], beds: [] };
  const { context } = destination;
  const merger = context.createChannelMerger(scene.channels.length);
  merger.connect(destination, 0, 1);
  const inputOf = (channels: number): GainNode =>
    Object.assign(context.createGain(), channelLayout(channels, "input"));
  const sources = Array.from({ length: scene.sources }, (_, channel) => {
    const node = inputOf(1);
    node.connect(merger, 0, channel);
    return Object.assign(node, {
      moveTo(place: Place): void {
        const position = finitePosition(place);
        if (position) move(channel, position);
      },
    });
  });
  let next = scene.sources;
  const beds = scene.beds.map((channels) => {
    const node = inputOf(channels);
    const splitter = node.connect(context.createChannelSplitter(channels));
    for (let channel = 0; channel < channels; channel++) splitter.connect(merger, channel, next++);
    return node;
  });
  return { sources, beds };
}
