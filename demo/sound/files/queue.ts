/** Tracks in the order in which they play. They are told apart by identity, since two may have one name. */
export interface Queue<Track> {
  tracks: readonly Track[];
  current?: Track | undefined;
}

/** The track after the current one, or before it. In a loop, the first follows the last. */
export function neighbour<Track>(
  { tracks, current }: Queue<Track>,
  step: 1 | -1,
  loops: boolean,
): Track | undefined {
  if (current === undefined) return undefined;
  const at = tracks.indexOf(current) + step;
  return tracks[loops ? (at + tracks.length) % tracks.length : at];
}

/** If the current track goes, the one after it takes over, or failing that the one before. */
export function without<Track>(queue: Queue<Track>, gone: Track): Queue<Track> {
  const current =
    queue.current === gone ? (neighbour(queue, 1, false) ?? neighbour(queue, -1, false)) : queue.current;
  return { tracks: queue.tracks.filter((track) => track !== gone), current };
}

/** As a file manager sorts them, with 2 before 10. A drop lists them in any order. */
export const byName = <Track extends { name: string }>(tracks: readonly Track[]): Track[] =>
  tracks.toSorted((one, other) => one.name.localeCompare(other.name, undefined, { numeric: true }));
