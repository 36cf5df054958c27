// Which of a file's sources is which of a rig's speakers. All places are in the frame of the listener's head.
import { angleBetweenDeg, distance, type Vector3 } from "../../geometry/vector.ts";
import { indices } from "../../math/samples.ts";

/** A source this near a speaker's direction is taken to be that speaker. */
const SAME_SPEAKER_DEG = 15;
/** A file that lists its sources this near the speakers, one by one, has them in the rig's order. */
const IN_ORDER_DEG = 5;
const SAME_PLACE_METRES = 0.002;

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
function nearestSources(
  speakers: Vector3[],
  sources: Vector3[],
  candidates: number[],
): { chosen: number[]; gapDeg: number } | undefined {
  const gapOf = (speaker: number, source: number): number =>
    angleBetweenDeg(speakers[speaker], sources[source]);
  const isInOrder =
    candidates.length === speakers.length &&
    candidates.every((source, speaker) => gapOf(speaker, source) <= IN_ORDER_DEG);
  const nearestTo = (speaker: number): number =>
    candidates.reduce((best, source) => (gapOf(speaker, source) < gapOf(speaker, best) ? source : best));
  const chosen =
    sourcesInPlace(speakers, sources, candidates) ??
    (isInOrder ? candidates : indices(speakers.length).map(nearestTo));
  const gapDeg = Math.max(...chosen.map((source, speaker) => gapOf(speaker, source)));
  return gapDeg <= SAME_SPEAKER_DEG && new Set(chosen).size === chosen.length
    ? { chosen, gapDeg }
    : undefined;
}

/**
 * [speaker]: an index into `sources`, which are [measurement][emitter]. Where a measurement has emitters enough, all
 * come from one, since others may have the head turned.
 */
export function matchSources(
  speakers: Vector3[],
  sources: Vector3[],
  emitters: number,
): number[] | undefined {
  const size = emitters > 1 && emitters >= speakers.length ? emitters : sources.length;
  return indices(sources.length / size)
    .map((group) => indices(size).map((at) => group * size + at))
    .flatMap((candidates) => nearestSources(speakers, sources, candidates) ?? [])
    .sort((a, b) => a.gapDeg - b.gapDeg)[0]?.chosen;
}
