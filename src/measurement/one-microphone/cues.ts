import { excerpt } from "../../math/samples.ts";
import { powerToDb } from "../../math/scalar.ts";
import { lagBetween } from "../lag.ts";
import { type Path, stretchOf } from "./path.ts";

const DIRECT = { fromSeconds: -0.001, seconds: 0.0025, fadeSeconds: 0.0007 };
const BASS = { fromSeconds: -0.002, seconds: 0.007, fadeSeconds: 0.002 };
/** A head hardly shades the first band, and shades the second well. */
const LOW_HZ = [200, 700] as const;
const HIGH_HZ = [1500, 6000] as const;

/** How the first of two paths to one microphone differs from the second. The microphone cancels in each. */
export interface Cues {
  leadSeconds: number;
  /** How much louder its direct sound is in the treble. */
  trebleDb: number;
  /** That, less the same in the bass: what a head does, and neither distance nor a speaker's gain can. */
  shadeDb: number;
  /** Near 1 if the two push together in the bass, once aligned, and near −1 if they are opposed. */
  bassLikeness: number;
}

export function cuesBetween(first: Path, second: Path): Cues {
  const [direct, bass] = [DIRECT, BASS].map(({ fromSeconds, seconds, fadeSeconds }) =>
    [first, second].map((path) => stretchOf(path, fromSeconds, seconds, fadeSeconds)),
  );
  const trebleDb = powerToDb(direct[0].energy(...HIGH_HZ)) - powerToDb(direct[1].energy(...HIGH_HZ));
  const bassDb = powerToDb(bass[0].energy(...LOW_HZ)) - powerToDb(bass[1].energy(...LOW_HZ));
  return {
    leadSeconds: (second.onsetFrame - first.onsetFrame) / first.sampleRate,
    trebleDb,
    shadeDb: trebleDb - bassDb,
    bassLikeness: bass[0].likeness(bass[1], ...LOW_HZ),
  };
}

/** 1 if two paths have one shape, echoes and all, whatever their delays and gains. */
export function likenessOf(first: Path, second: Path, fromSeconds = -0.002): number {
  const [a, b] = [first, second].map(({ response, sampleRate, onsetFrame }) => {
    const from = Math.round(onsetFrame + fromSeconds * sampleRate);
    return [excerpt(response, from, Math.round(0.04 * sampleRate))];
  });
  return lagBetween(a, b).likeness;
}
