import { EarfieldError } from "../errors.ts";
import { distance } from "../geometry/vector.ts";
import { headRadiusMetres } from "./head-schema.ts";
import type { Rig } from "./rig.ts";

const SAME_PLACE_METRES = 0.001;

const centimetres = (metres: number): string => `${Number((metres * 100).toFixed(1))} cm`;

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
    listeners.forEach((listener, seat) => {
      const gap = distance(speaker.position, listener.position);
      const radius = headRadiusMetres(listener.head);
      if (gap > 1.1 * radius) return;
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
