// Which of a file's sources is which of a rig's speakers. Places are in the frame of the listener's head.
import { angleBetweenDeg, distance, norm, type Vector3 } from "../../geometry/vector.ts";
import { indices } from "../../math/samples.ts";
import type { HeadStance } from "./sofa-geometry.ts";

/** A source this near a speaker's direction is taken to be that speaker. */
const SAME_SPEAKER_DEG = 15;
/** A file that lists its sources this near the speakers, one by one, has them in the rig's order. */
const IN_ORDER_DEG = 5;
const SAME_PLACE_METRES = 0.002;
/** Twice or half the distance fits as badly as this error of direction. */
const DOUBLED_DISTANCE_DEG = 2;
/** In a ring of sources many head angles fit alike. This only decides between them. */
const TURN_WEIGHT = 0.01;

const misfitDeg = (speaker: Vector3, source: Vector3): number =>
  angleBetweenDeg(speaker, source) + DOUBLED_DISTANCE_DEG * Math.abs(Math.log2(norm(speaker) / norm(source)));

/** Direction alone cannot tell a compact array's drivers apart, so sources at their very places come first. */
function sourcesInPlace(speakers: Vector3[], sources: Vector3[], candidates: number[]): number[] | undefined {
  const chosen: number[] = [];
  for (const speaker of speakers) {
    const source = candidates.find(
      (candidate) =>
        distance(speaker, sources[candidate]) <= SAME_PLACE_METRES && !chosen.includes(candidate),
    );
    if (source === undefined) return undefined;
    chosen.push(source);
  }
  return chosen;
}

/** For each speaker, the nearest of `candidates`, which index `sources`. Undefined unless all are near and differ. */
function nearestSources(speakers: Vector3[], sources: Vector3[], candidates: number[]): number[] | undefined {
  const areWithin = (gapDeg: number, chosen: number[]): boolean =>
    chosen.every((source, speaker) => angleBetweenDeg(speakers[speaker], sources[source]) <= gapDeg);
  const isInOrder = candidates.length === speakers.length && areWithin(IN_ORDER_DEG, candidates);
  const nearestTo = (speaker: Vector3): number =>
    candidates.reduce((best, source) =>
      misfitDeg(speaker, sources[source]) < misfitDeg(speaker, sources[best]) ? source : best,
    );
  const chosen =
    sourcesInPlace(speakers, sources, candidates) ?? (isInOrder ? candidates : speakers.map(nearestTo));
  return areWithin(SAME_SPEAKER_DEG, chosen) && new Set(chosen).size === chosen.length ? chosen : undefined;
}

/** The sources that were measured without moving the head: by measurement if it has emitters enough. */
function sittings(heads: HeadStance[], emitters: number, isByMeasurement: boolean): number[][] {
  const byStance = new Map<unknown, number[]>();
  for (const [measurement, { position, front }] of heads.entries()) {
    const key = isByMeasurement ? measurement : String([position, front]);
    const sources = byStance.get(key) ?? [];
    for (let emitter = 0; emitter < emitters; emitter++) sources.push(measurement * emitters + emitter);
    byStance.set(key, sources);
  }
  return [...byStance.values()];
}

/**
 * [speaker]: an index into `sources`, which are [measurement][emitter]. All come from one stance of the head, since
 * the room's echoes turn with it. Of those that fit, it is the one that faces most nearly along `facing`. Only a head
 * that was turned before a single speaker has its stances mixed.
 */
export function matchSources(
  speakers: Vector3[],
  facing: Vector3,
  sources: Vector3[],
  heads: HeadStance[],
): number[] | undefined {
  const emitters = sources.length / heads.length;
  const isByMeasurement = emitters > 1 && emitters >= speakers.length;
  const [best] = sittings(heads, emitters, isByMeasurement)
    .flatMap((candidates) => {
      const chosen = nearestSources(speakers, sources, candidates);
      if (!chosen) return [];
      const turnDeg = angleBetweenDeg(facing, heads[Math.floor(chosen[0] / emitters)].front);
      const worstDeg = Math.max(...chosen.map((source, at) => misfitDeg(speakers[at], sources[source])));
      return { chosen, costDeg: worstDeg + TURN_WEIGHT * turnDeg };
    })
    .sort((a, b) => a.costDeg - b.costDeg);
  if (best || isByMeasurement) return best?.chosen;
  return nearestSources(speakers, sources, indices(sources.length));
}
