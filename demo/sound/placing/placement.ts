import type { Engine, EngineOptions } from "earfield/web";

export type Bed = NonNullable<EngineOptions["beds"]>[number];

/** How a sound is placed in the room: each channel as a source, mixed to one source, or as a bed. */
export type Placement = { kind: "instruments" | "source" } | { kind: "bed"; bed: Bed };

export const isSamePlacement = (one?: Placement, other?: Placement): boolean =>
  JSON.stringify(one) === JSON.stringify(other);

/** Whether it takes a sound's own channels, and not their mix to stereo. */
export const takesChannels = (placement?: Placement): boolean =>
  placement?.kind === "instruments" || (placement?.kind === "bed" && placement.bed.layout !== "stereo");

export function connectPlaced(feed: AudioNode, { sources, beds }: Engine): void {
  if (sources.length > 1) {
    const splitter = new ChannelSplitterNode(feed.context, { numberOfOutputs: sources.length });
    feed.connect(splitter);
    for (const [channel, source] of sources.entries()) splitter.connect(source, channel);
  } else {
    for (const node of [...sources, ...beds]) feed.connect(node);
  }
}
