import { EarfieldError } from "../../errors.ts";
import { counted } from "../../io/counted.ts";
import { readWavFrames } from "../../io/wav/wav-decode.ts";
import type { Recording } from "../../measurement/deconvolve.ts";
import { BLOCK_FRAMES, createBlocks, type WavInput } from "../../node/files/process-wav.ts";

export interface ChannelFlags {
  channels?: number[];
  fixedChannel?: number;
}

/** The channels to read, from 0. A fixed microphone comes last. */
export function chooseChannels(
  { path, header }: WavInput,
  { channels, fixedChannel }: ChannelFlags,
): number[] {
  const all = Array.from({ length: header.channels }, (_, channel) => channel + 1);
  const moved = (channels ?? all).filter((channel) => channel !== fixedChannel);
  const chosen = fixedChannel ? [...moved, fixedChannel] : moved;
  const absent = chosen.find((channel) => channel > header.channels);
  if (absent)
    throw new EarfieldError(
      `${path} has ${counted(header.channels, "channel")}, so no channel ${absent}. Choose among those.`,
    );
  if (moved.length === 0)
    throw new EarfieldError(`${path} has no microphone but the fixed one. Record the moved one beside it.`);
  return chosen.map((channel) => channel - 1);
}

export async function readChannels({ source, header }: WavInput, chosen: number[]): Promise<Recording> {
  const channels = createBlocks(chosen.length, header.frames);
  const blocks = createBlocks(header.channels, Math.ceil((8 * BLOCK_FRAMES) / header.channels));
  for (let first = 0; first < header.frames; first += blocks[0].length) {
    const frames = await readWavFrames(source, header, first, blocks);
    for (const [at, channel] of chosen.entries())
      channels[at].set(blocks[channel].subarray(0, frames), first);
  }
  return { sampleRate: header.sampleRate, channels };
}
