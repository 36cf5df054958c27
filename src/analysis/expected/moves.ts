import {
  add,
  angleBetweenDeg,
  distance,
  norm,
  ORIGIN,
  scale,
  subtract,
  toRadians,
  unit,
  type Vector3,
} from "../../geometry/vector.ts";
import type { Rig } from "../../rig/rig.ts";
import { SEPARATION_BANDS_HZ } from "../scores/measures.ts";

/** A change of the furniture, to be made alike in the design and in the rig that plays. */
export interface Move {
  step: "closer" | "narrow";
  /** What to do, as the start of a sentence. */
  action: string;
  apply(rig: Rig): Rig;
}

const CLOSER_SHARE = 2 / 3;
const CLOSEST_METRES = 0.4;
/** Speakers nearer to each other than this are taken to be parts of one device. */
const LOOSE_METRES = 0.35;
const NARROW_SPAN_DEG = 20;

/** Without the subwoofers, which play below every band that is scored, and may stand anywhere. */
export function mainSpeakers({ speakers }: Rig): Rig["speakers"] {
  const main = speakers.filter(({ band }) => !band || band[1] > SEPARATION_BANDS_HZ[0][0]);
  return main.length > 0 ? main : speakers;
}

const centreOf = (things: { position: Vector3 }[]): Vector3 =>
  scale(things.map(({ position }) => position).reduce(add, ORIGIN), 1 / things.length);

const formatLength = (metres: number): string =>
  metres < 1 ? `${Math.round(100 * metres)} cm` : `${metres.toFixed(1)} m`;

const spacingOf = ([one, other]: Rig["speakers"]): number => distance(one.position, other.position);

const isLoosePair = (rig: Rig): boolean =>
  rig.listeners.length === 1 && mainSpeakers(rig).length === 2 && spacingOf(mainSpeakers(rig)) > LOOSE_METRES;

/** `place` works from the first seat. */
function withSpeakers(rig: Rig, place: (offset: Vector3) => Vector3): Rig {
  const seat = rig.listeners[0].position;
  const main = mainSpeakers(rig);
  const speakers = rig.speakers.map((speaker) =>
    main.includes(speaker)
      ? { ...speaker, position: add(seat, place(subtract(speaker.position, seat))) }
      : speaker,
  );
  return { ...rig, speakers };
}

/** A loose pair comes nearer at the same angles. To anything else, the seats come nearer. */
function closer(rig: Rig): Move | false {
  const ahead = subtract(centreOf(mainSpeakers(rig)), centreOf(rig.listeners));
  const metres = CLOSER_SHARE * norm(ahead);
  if (metres < CLOSEST_METRES) return false;
  const action = `Sit ${formatLength(metres)} from the middle of the speakers`;
  if (isLoosePair(rig)) {
    const apart = CLOSER_SHARE * spacingOf(mainSpeakers(rig));
    return {
      step: "closer",
      action: `${action}, and put them ${formatLength(apart)} apart`,
      apply: (each) => withSpeakers(each, (offset) => scale(offset, CLOSER_SHARE)),
    };
  }
  const shift = scale(ahead, 1 - CLOSER_SHARE);
  return {
    step: "closer",
    action,
    apply: (each) => ({
      ...each,
      listeners: each.listeners.map((one) => ({ ...one, position: add(one.position, shift) })),
    }),
  };
}

/** The pair slides together along the line between them. */
function narrow(rig: Rig): Move | false {
  if (!isLoosePair(rig)) return false;
  const [one, other] = mainSpeakers(rig).map(({ position }) => subtract(position, rig.listeners[0].position));
  const middle = scale(add(one, other), 0.5);
  if (angleBetweenDeg(one, other) < 1.25 * NARROW_SPAN_DEG || norm(middle) < CLOSEST_METRES) return false;
  const apart = 2 * norm(middle) * Math.tan(toRadians(NARROW_SPAN_DEG / 2));
  const shift = scale(unit(subtract(other, one)), (distance(one, other) - apart) / 2);
  const inward = (offset: Vector3): Vector3 =>
    distance(offset, one) < distance(offset, other) ? add(offset, shift) : subtract(offset, shift);
  return {
    step: "narrow",
    action: `Move the speakers together until their centres are ${formatLength(apart)} apart`,
    apply: (each) => withSpeakers(each, inward),
  };
}

/** None for cabinets and baffles, whose design takes seconds and would be needed again for each move. */
export const movesFor = (rig: Rig): Move[] =>
  rig.speakers.some(({ cabinet, baffle }) => cabinet ?? baffle)
    ? []
    : [closer(rig), narrow(rig)].flatMap((move) => move || []);
