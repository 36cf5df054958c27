import { EarfieldError } from "../errors.ts";
import { distance } from "../geometry/vector.ts";
import { headRadiusMetres } from "./head-schema.ts";
import type { Rig, Speaker } from "./rig.ts";

const SAME_PLACE_METRES = 0.001;

const centimetres = (metres: number): string => `${Number((metres * 100).toFixed(1))} cm`;

function checkCabinetsApart(speakers: readonly Speaker[], index: number): void {
  const { position, cabinet } = speakers[index];
  if (!cabinet) return;
  speakers.forEach((other, otherIndex) => {
    const gap = distance(position, other.position);
    const needed = cabinet.radius + (other.cabinet?.radius ?? 0);
    if (otherIndex === index || gap > needed) return;
    throw new EarfieldError(
      other.cabinet
        ? `The cabinets of speakers[${index}] and speakers[${otherIndex}] overlap or touch: their centres are ${centimetres(gap)} apart. Put them more than ${centimetres(needed)} apart, or make them smaller.`
        : `speakers[${otherIndex}] is inside or touching the cabinet of speakers[${index}]: ${centimetres(gap)} from its centre, and its radius is ${centimetres(needed)}. Move it out, or make the cabinet smaller.`,
    );
  });
}

/** Refuses layouts that cannot be built. */
export function checkLayout({ speakers, listeners }: Rig): void {
  speakers.forEach((speaker, index) => {
    const twin = speakers.findIndex(
      (other) => distance(other.position, speaker.position) < SAME_PLACE_METRES,
    );
    if (twin < index) {
      throw new EarfieldError(
        `speakers[${twin}] and speakers[${index}] are in the same place. Move one or remove it; a speaker on the right has a negative azimuth.`,
      );
    }
    checkCabinetsApart(speakers, index);
    listeners.forEach((listener, seat) => {
      const gap = distance(speaker.position, listener.position);
      const radius = headRadiusMetres(listener.head);
      if (speaker.cabinet && gap <= radius + speaker.cabinet.radius) {
        throw new EarfieldError(
          `The cabinet of speakers[${index}] and the head of listeners[${seat}] overlap or touch: their centres are ${centimetres(gap)} apart. Put them more than ${centimetres(radius + speaker.cabinet.radius)} apart; a cabinet's position is its centre.`,
        );
      }
      if (speaker.cabinet || gap > 1.1 * radius) return;
      throw new EarfieldError(
        `speakers[${index}] is inside or touching the head of listeners[${seat}]: ${centimetres(gap)} from its centre, and its radius is ${centimetres(radius)}. Move the speaker away; distances are in metres.`,
      );
    });
  });
  listeners.forEach((listener, seat) => {
    listeners.slice(0, seat).forEach((other, otherSeat) => {
      const needed = headRadiusMetres(listener.head) + headRadiusMetres(other.head);
      if (distance(listener.position, other.position) > needed) return;
      throw new EarfieldError(
        `The heads of listeners[${otherSeat}] and listeners[${seat}] overlap. Give them positions more than ${centimetres(needed)} apart.`,
      );
    });
  });
}
