// Hardware in closed form, which shares no code with earfield's own models.
import type { Channels } from "./signal.ts";

export type Point = number[];

/** One way that a channel's sound reaches a microphone. */
export interface Ray {
  channel: number;
  gain: number;
  seconds: number;
}

/** [microphone][ray] */
export type Laboratory = Ray[][];

export const SPEED_OF_SOUND = 343;
const SINC_REACH = 6;

/** From a point source in a free field. */
export function rayBetween(channel: number, from: Point, to: Point, gain = 1, lateSeconds = 0): Ray {
  const metres = Math.hypot(...from.map((value, axis) => value - to[axis]));
  return { channel, gain: gain / metres, seconds: metres / SPEED_OF_SOUND + lateSeconds };
}

/** The stretches of a channel that are not digital silence, as [first, end] frames. */
function soundingSpans(samples: Float32Array): number[][] {
  const spans: number[][] = [];
  samples.forEach((sample, frame) => {
    if (sample === 0) return;
    const last = spans.at(-1);
    if (last && frame - last[1] < 100) last[1] = frame + 1;
    else spans.push([frame, frame + 1]);
  });
  return spans;
}

/** What the microphones pick up, if the recorder starts `leadSeconds` before `played` does. */
export function record(
  laboratory: Laboratory,
  played: Channels,
  sampleRate: number,
  leadSeconds = 0.01,
): Channels {
  const spans = played.map(soundingSpans);
  return laboratory.map((rays) => {
    const heard = new Float32Array(played[0].length + Math.ceil((leadSeconds + 0.03) * sampleRate));
    for (const { channel, gain, seconds } of rays) {
      const samples = played[channel];
      const delay = (leadSeconds + seconds) * sampleRate;
      for (let shift = Math.ceil(delay - SINC_REACH); shift < delay + SINC_REACH; shift++) {
        const angle = Math.PI * (shift - delay) || 1e-9;
        const weight = ((gain * Math.sin(angle)) / angle) * Math.cos(angle / SINC_REACH / 2) ** 2;
        for (const [first, end] of spans[channel])
          for (let frame = first; frame < end; frame++) heard[frame + shift] += weight * samples[frame];
      }
    }
    return heard;
  });
}

/** Σ gain · e^(−jω·seconds), as [re, im]. */
export function sumOfRays(rays: Omit<Ray, "channel">[], frequencyHz: number): number[] {
  return [Math.cos, (angle: number) => -Math.sin(angle)].map((part) =>
    rays.reduce((sum, { gain, seconds }) => sum + gain * part(2 * Math.PI * frequencyHz * seconds), 0),
  );
}

/** The share of `field` that no complex multiple of `wanted` explains, in dB. Both are [point][re, im]. */
export function misfitDb(field: number[][], wanted: number[][]): number {
  const sum = (term: (a: number[], b: number[]) => number): number =>
    field.reduce((total, value, point) => total + term(value, wanted[point]), 0);
  const shared =
    sum((a, b) => a[0] * b[0] + a[1] * b[1]) ** 2 + sum((a, b) => a[0] * b[1] - a[1] * b[0]) ** 2;
  return (
    10 * Math.log10(1 - shared / sum((a) => a[0] ** 2 + a[1] ** 2) / sum((_, b) => b[0] ** 2 + b[1] ** 2))
  );
}
