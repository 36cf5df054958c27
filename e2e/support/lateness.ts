// Judges sound that has passed a real clock. Lateness makes runs of silence on every channel at once, and
// nothing else is forgiven. Each judge gives its first complaint, or undefined if it has none.
import type { Channels } from "./signal.ts";

/** Any block is longer than this. A shorter run of zeros is judged like other samples. */
const SHORTEST_GAP_FRAMES = 8;
/** A sound server may flush the smallest numbers to zero. */
const FLUSHED = 1e-30;

const isSilent = (sound: Channels, frame: number): boolean => sound.every((samples) => samples[frame] === 0);

/** The first channel on which two frames differ, or -1. */
const differingChannel = (a: Channels, frameA: number, b: Channels, frameB: number): number =>
  a.findIndex((samples, channel) => !(Math.abs(samples[frameA] - b[channel][frameB]) <= FLUSHED));

/** The stretches between the gaps, each as [first frame, end frame], with no silence at either end. */
export function soundingStretches(sound: Channels): number[][] {
  const stretches: number[][] = [];
  for (let frame = 0; frame < sound[0].length; frame++) {
    if (isSilent(sound, frame)) continue;
    const last = stretches.at(-1);
    if (last && frame - last[1] < SHORTEST_GAP_FRAMES) last[1] = frame + 1;
    else stretches.push([frame, frame + 1]);
  }
  return stretches;
}

function faultInShape(recording: Channels, sent: Channels): string | undefined {
  if (recording.length !== sent.length) return `There are ${recording.length} channels, not ${sent.length}.`;
  if (soundingStretches(sent).length === 0) return "Nothing was sent.";
  return soundingStretches(recording).length === 0 ? "The recording is silent." : undefined;
}

/**
 * For a player that waits for a late block. The recording must open with every sample of `sent`, in order,
 * though gaps may have been put in.
 */
export function faultInWhole(recording: Channels, sent: Channels): string | undefined {
  const fault = faultInShape(recording, sent);
  if (fault) return fault;
  const wanted = soundingStretches(sent);
  const end = wanted[wanted.length - 1][1];
  let next = wanted[0][0];
  for (const [first, last] of soundingStretches(recording)) {
    // Silence that was sent lies within the gap.
    while (next < end && isSilent(sent, next)) next++;
    for (let frame = first; frame < last && next < end; frame++, next++) {
      const channel = differingChannel(recording, frame, sent, next);
      if (channel >= 0) {
        return `Frame ${next} of channel ${channel} is ${recording[channel][frame]}, not ${sent[channel][next]}.`;
      }
    }
  }
  return next < end ? `The recording ends at frame ${next} of ${end}.` : undefined;
}

/**
 * For Chromium's output, which plays silence in place of a late block and then throws the block away. Each stretch
 * between gaps must be a stretch of `sent`, in order. Judge `sent` itself, from a tap, to know that it is whole.
 */
export function faultInStretches(recording: Channels, sent: Channels): string | undefined {
  const fault = faultInShape(recording, sent);
  if (fault) return fault;
  let next = 0;
  for (const [first, end] of soundingStretches(recording)) {
    const fitsAt = (start: number): boolean => {
      for (let frame = first; frame < end; frame++) {
        if (differingChannel(recording, frame, sent, start + frame - first) >= 0) return false;
      }
      return true;
    };
    while (next < sent[0].length && !fitsAt(next)) next++;
    if (next >= sent[0].length) return `Frames ${first} to ${end} of the recording were never sent.`;
    next += end - first;
  }
  return undefined;
}

const dot = (a: number[], b: number[]): number => a.reduce((sum, value, at) => sum + value * b[at], 0);

function withoutPartsAlong(vector: number[], units: number[][]): number[] {
  return units.reduce((rest, unit) => {
    const part = dot(rest, unit);
    return rest.map((value, at) => value - part * unit[at]);
  }, vector);
}

/**
 * For the server's player, which resamples, and fades around a late block. It treats all channels alike, so every
 * frame stays a mixture of the `patterns` ([pattern][channel]) that were sent. Gives the largest sample that no
 * mixture explains.
 */
export function largestStray(recording: Channels, patterns: number[][]): number {
  // Gram–Schmidt.
  const units: number[][] = [];
  for (const pattern of patterns) {
    const rest = withoutPartsAlong(pattern, units);
    units.push(rest.map((value) => value / Math.hypot(...rest)));
  }
  let largest = 0;
  for (let frame = 0; frame < recording[0].length; frame++) {
    const samples = recording.map((channel) => channel[frame]);
    largest = Math.max(largest, ...withoutPartsAlong(samples, units).map(Math.abs));
  }
  return largest;
}
