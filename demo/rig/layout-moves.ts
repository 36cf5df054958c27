import type { Rig } from "earfield";

/** Metres: x front, y left, z up. */
export type RoomPoint = readonly [number, number, number];
/** Where everything stands. It may be impossible: only `parseRig` can say. */
export type Layout = Pick<Rig, "speakers" | "listeners">;
type Speaker = Rig["speakers"][number];
/** The indices of the drivers that move as one: a speaker, a stack of them, or an array. */
export type Body = readonly number[];

const SAME_METRES = 0.001;
const ARRAY_GAP_METRES = 0.2;
/** Fewer drivers than this count as an array only if they are evenly spaced. */
const SURE_ARRAY_DRIVERS = 5;

/** Seen from above. */
export const apartMetres = (a: RoomPoint, b: RoomPoint): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

export function middleOf(things: readonly { position: RoomPoint }[]): RoomPoint {
  const mean = (axis: number): number =>
    things.reduce((sum, { position }) => sum + position[axis], 0) / things.length;
  return [mean(0), mean(1), mean(2)];
}

export const centreOf = (speakers: Speaker[], body: Body): RoomPoint =>
  middleOf(body.map((driver) => speakers[driver]));

/** The groups in which each driver is joined to at least one other. */
function clusters(drivers: Body, areJoined: (a: number, b: number) => boolean): Body[] {
  const rest = new Set(drivers);
  const found: Body[] = [];
  for (const first of rest) {
    const cluster = [first];
    rest.delete(first);
    for (const member of cluster) {
      for (const other of rest) if (areJoined(member, other) && rest.delete(other)) cluster.push(other);
    }
    found.push(cluster.sort((a, b) => a - b));
  }
  return found;
}

/** A parsed rig lists single drivers, so its arrays are recognised by how close they stand. */
export function bodiesOf(speakers: Speaker[]): Body[] {
  const gap = (a: number, b: number): number => apartMetres(speakers[a].position, speakers[b].position);
  const baffleOf = (driver: number): string | undefined => speakers[driver].baffle?.centre.join();
  const areFixed = (a: number, b: number): boolean =>
    gap(a, b) < SAME_METRES || (baffleOf(a) !== undefined && baffleOf(a) === baffleOf(b));
  const isArray = (cluster: Body): boolean => {
    const nearest = cluster.map((a) => Math.min(...cluster.filter((b) => b !== a).map((b) => gap(a, b))));
    const isEven = Math.max(...nearest) - Math.min(...nearest) < SAME_METRES;
    return cluster.length >= SURE_ARRAY_DRIVERS || (cluster.length > 2 && isEven);
  };
  return clusters([...speakers.keys()], (a, b) => areFixed(a, b) || gap(a, b) <= ARRAY_GAP_METRES).flatMap(
    (cluster) => (isArray(cluster) ? [cluster] : clusters(cluster, areFixed)),
  );
}

/** The body that stands opposite this one, across the room's centre line. */
export function twinOf(speakers: Speaker[], bodies: Body[], body: Body): Body | undefined {
  const [front, left] = centreOf(speakers, body);
  return bodies.find(
    (other) =>
      other[0] !== body[0] &&
      other.length === body.length &&
      apartMetres(centreOf(speakers, other), [front, -left, 0]) < SAME_METRES,
  );
}

const shifted = ([x, y, z]: RoomPoint, front: number, left: number): RoomPoint => [x + front, y + left, z];

function shiftSpeaker(speaker: Speaker, front: number, left: number): Speaker {
  const { position, baffle } = speaker;
  const moved = { ...speaker, position: shifted(position, front, left) };
  return baffle ? { ...moved, baffle: { ...baffle, centre: shifted(baffle.centre, front, left) } } : moved;
}

/** Takes a body's centre to `to`, at the height that it had. A twin mirrors it, and the two never change sides. */
export function withBodyAt(layout: Layout, body: Body, to: RoomPoint, twin?: Body): Layout {
  const from = centreOf(layout.speakers, body);
  const front = to[0] - from[0];
  const left = (twin && to[1] * from[1] < 0 ? 0 : to[1]) - from[1];
  const speakers = layout.speakers.map((speaker, driver) => {
    if (body.includes(driver)) return shiftSpeaker(speaker, front, left);
    return twin?.includes(driver) ? shiftSpeaker(speaker, front, -left) : speaker;
  });
  return { speakers, listeners: layout.listeners };
}

export function withSeatAt({ speakers, listeners }: Layout, listener: number, [x, y]: RoomPoint): Layout {
  const seated = listeners.map((one, at) =>
    at === listener ? { ...one, position: [x, y, one.position[2]] as const } : one,
  );
  return { speakers, listeners: seated };
}

/** Two speakers, evenly in front of the first seat. Each keeps its side and its height. */
export function withPairSize(layout: Layout, spacingMetres: number, distanceMetres: number): Layout {
  const { speakers, listeners } = fromFirstSeat(layout);
  const leftOne = speakers[0].position[1] >= speakers[1].position[1] ? 0 : 1;
  const placed = speakers.map((speaker, at): Speaker => {
    const [x, y, z] = speaker.position;
    const left = (at === leftOne ? spacingMetres : -spacingMetres) / 2;
    return { ...shiftSpeaker(speaker, distanceMetres - x, left - y), position: [distanceMetres, left, z] };
  });
  return { speakers: placed, listeners };
}

/** The same room, measured from the first seat. */
export function fromFirstSeat({ speakers, listeners }: Layout): Layout {
  const [x, y] = listeners[0].position;
  return {
    speakers: speakers.map((speaker) => shiftSpeaker(speaker, -x, -y)),
    listeners: listeners.map((one) => ({ ...one, position: shifted(one.position, -x, -y) })),
  };
}
