// HeSuVi's file of responses from the seven speakers of 7.1 to two ears. It states no angles.
import { EarfieldError } from "../../errors.ts";
import { angleBetweenDeg, fromSpherical, toSpherical, type Vector3 } from "../../geometry/vector.ts";
import { clamp } from "../../math/scalar.ts";

interface Slot {
  title: string;
  /** The lowest and highest azimuth at which such a speaker usually stands. */
  azimuthsDeg: [number, number];
  /** Of the left ear and the right, from 0. The second seven mirror the first, so there the right ear comes first. */
  channels: [number, number];
}

const SLOTS: Slot[] = [
  { title: "front left", azimuthsDeg: [30, 30], channels: [0, 1] },
  { title: "front right", azimuthsDeg: [-30, -30], channels: [8, 7] },
  { title: "centre", azimuthsDeg: [0, 0], channels: [6, 13] },
  { title: "side left", azimuthsDeg: [90, 110], channels: [2, 3] },
  { title: "side right", azimuthsDeg: [-110, -90], channels: [10, 9] },
  { title: "back left", azimuthsDeg: [135, 150], channels: [4, 5] },
  { title: "back right", azimuthsDeg: [-150, -135], channels: [12, 11] },
];
/** A speaker this near a slot takes it, with a warning unless it is `SURE_DEG` near. */
const SAME_SPEAKER_DEG = 15.001;
const SURE_DEG = 5.001;

/** A file for a symmetric head holds only the first seven channels. */
export const isHesuviCount = (channels: number): boolean => channels === 14 || channels === 7;

function gapDeg(speaker: Vector3, { azimuthsDeg }: Slot): number {
  const nearestDeg = clamp(toSpherical(speaker).azimuthDeg, ...azimuthsDeg);
  return angleBetweenDeg(speaker, fromSpherical(nearestDeg, 0, 1));
}

const describeSlot = ({ title, azimuthsDeg }: Slot): string =>
  `${title} (${[...new Set(azimuthsDeg)].join("° to ")}°)`;

function describeSpeaker(speaker: Vector3, index: number): string {
  const { azimuthDeg, elevationDeg } = toSpherical(speaker);
  const height = Math.round(elevationDeg) === 0 ? "" : ` and ${Math.round(elevationDeg)}° of elevation`;
  return `speakers[${index}] at ${Math.round(azimuthDeg)}°${height}`;
}

/** `responses` is [speaker][ear], for `speakers` as the listener's head sees them. */
export function pickHesuviSpeakers(
  channels: Float32Array[],
  speakers: Vector3[],
  name: string,
): { responses: Float32Array[][]; note: string; warnings: string[] } {
  const channelsOf = (slot: Slot): number[] => slot.channels.map((channel) => channel % channels.length);
  // Speakers that were not measured are left silent.
  const held = SLOTS.filter((slot) => channelsOf(slot).some((channel) => channels[channel].some(Boolean)));
  const holds = `It holds ${held.map(describeSlot).join(", ") || "only silence"}.`;
  const warnings: string[] = [];
  const taken: Slot[] = [];
  for (const [index, speaker] of speakers.entries()) {
    // Halfway between two slots, rounding must not choose differently on the left and on the right.
    const slot = SLOTS.reduce((best, next) =>
      gapDeg(speaker, next) < gapDeg(speaker, best) - 1e-6 ? next : best,
    );
    const described = describeSpeaker(speaker, index);
    if (gapDeg(speaker, slot) > SAME_SPEAKER_DEG || !held.includes(slot) || taken.includes(slot)) {
      throw new EarfieldError(
        `The HeSuVi file ${name} has no speaker for ${described}. ${holds} Put the rig's speakers at those angles, one at each, or use another measurement.`,
      );
    }
    if (gapDeg(speaker, slot) > SURE_DEG) {
      warnings.push(
        `In ${name}, ${described} takes HeSuVi's ${describeSlot(slot)}. Check that it was measured where the rig puts it.`,
      );
    }
    taken.push(slot);
  }
  const picks = taken.map((slot, index) => {
    const [left, right] = channelsOf(slot);
    return `speakers[${index}] is its ${slot.title}, with the left ear on channel ${left + 1} and the right on ${right + 1}`;
  });
  return {
    responses: taken.map((slot) => channelsOf(slot).map((channel) => channels[channel].slice())),
    note: `${name} was read as HeSuVi's ${channels.length} channels${channels.length === 7 ? ", mirrored for the right" : ""}: ${picks.join("; ")}.`,
    warnings,
  };
}
