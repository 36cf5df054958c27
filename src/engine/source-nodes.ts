import { EarfieldError } from "../errors.ts";
import type { Vector3 } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";
import { type Place, positionOf } from "../rig/place-schema.ts";
import { REFERENCE_DISTANCE_METRES, type SceneChannel } from "../scene/scene-channel.ts";
import { channelLayout } from "./channels.ts";
import type { SourceNode } from "./engine.ts";

function finitePosition(place: Place): Vector3 | undefined {
  const position = positionOf(place, REFERENCE_DISTANCE_METRES);
  return position.every(Number.isFinite) ? position : undefined;
}

export function sceneChannels(sources: readonly Place[]): SceneChannel[] {
  if (sources.length > LIMITS.maxWebAudioChannels) {
    throw new EarfieldError(
      `An engine takes at most ${LIMITS.maxWebAudioChannels} sources. Mix those that stand together.`,
    );
  }
  return sources.map((place, index) => {
    const position = finitePosition(place);
    if (position) return { position };
    throw new EarfieldError(
      `sources[${index}] has no finite place. Give { azimuth, elevation, distance } or { position }.`,
    );
  });
}

/** One node for each channel, merged into `destination`'s second input. */
export function createSourceNodes(
  destination: AudioNode,
  count: number,
  move: (channel: number, position: Vector3) => void,
): SourceNode[] {
  if (count === 0) return [];
  const { context } = destination;
  const merger = context.createChannelMerger(count);
  merger.connect(destination, 0, 1);
  return Array.from({ length: count }, (_, channel) => {
    const node = Object.assign(context.createGain(), channelLayout(1, "input"));
    node.connect(merger, 0, channel);
    return Object.assign(node, {
      moveTo(place: Place): void {
        const position = finitePosition(place);
        if (position) move(channel, position);
      },
    });
  });
}
