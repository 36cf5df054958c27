import { EarfieldError } from "../errors.ts";
import { angleBetweenDeg, distance, subtract } from "../geometry/vector.ts";
import { headRadiusMetres } from "./head.ts";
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

/** A baffle is a rigid sphere too: its caps lie on it without overlapping, and everything else lies outside it. */
function checkBaffle({ speakers, listeners }: Rig, index: number): void {
  const { position, baffle } = speakers[index];
  if (!baffle) return;
  const radius = distance(position, baffle.centre);
  const refuse = (problem: string): never => {
    throw new EarfieldError(`The baffle of driver ${index + 1} ${problem}`);
  };
  if (radius < 0.009 || radius > 0.501)
    refuse(`has a radius of ${centimetres(radius)}. Put its centre 1 to 50 cm from the driver.`);
  speakers.forEach((other, otherIndex) => {
    const otherCentre = other.baffle?.centre ?? other.position;
    const otherRadius = other.cabinet?.radius ?? distance(other.position, otherCentre);
    const gap = distance(baffle.centre, otherCentre);
    if (!other.baffle || gap > 0) {
      if (gap <= radius + otherRadius) refuse(`touches or holds driver ${otherIndex + 1}. Move them apart.`);
      return;
    }
    if (Math.abs(otherRadius - radius) > SAME_PLACE_METRES) {
      refuse(
        `is shared with driver ${otherIndex + 1}, which is not on its surface. Put both at one distance from its centre.`,
      );
    }
    const apartDeg = angleBetweenDeg(
      subtract(position, baffle.centre),
      subtract(other.position, baffle.centre),
    );
    if (otherIndex !== index && apartDeg + 1e-6 < baffle.capHalfAngle + other.baffle.capHalfAngle) {
      refuse(`has caps that overlap. Use a capHalfAngle of at most ${Math.floor(5 * apartDeg) / 10}°.`);
    }
  });
  listeners.forEach((listener, seat) => {
    if (distance(baffle.centre, listener.position) > radius + headRadiusMetres(listener.head)) return;
    refuse(`touches or holds the head of listeners[${seat}]. Move the array away, or leave the baffle out.`);
  });
}

/** Refuses layouts that cannot be built. */
export function checkLayout(rig: Rig): void {
  const { speakers, listeners } = rig;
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
    checkBaffle(rig, index);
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
