// What brings the piece to about −23 LUFS at the outputs, on a first visit. `npm run bench -- demo-loudness` checks it.
import type { Rig } from "earfield";
import { cupOf, hasSpeakers } from "../rig/kinds.ts";

/**
 * 4 dB down. After the filters' headroom, music mastered at −14 LUFS then plays near the piece's loudness, so that
 * nobody turns their speakers up for it. On headphones, which have no headroom, it is still clear of the limiter.
 */
export const FIRST_VOLUME_PERCENT = 80;
export const FIRST_VOLUME = (FIRST_VOLUME_PERCENT / 100) ** 2;

/** Filters give up some 8 dB for headroom, and ordinary headphones have none. */
const GAINS_DB = { speakers: -2.9, cups: 0.8, earpieces: -11.2 };
/** With a sound for each listener, the instruments are mixed to stereo, and none is close to an ear. */
const UNPLACED_DB = 14;

const toGain = (levelDb: number): number => 10 ** (levelDb / 20);

export const gainOnRig = (rig: Rig): number =>
  toGain(GAINS_DB[cupOf(rig) ? "cups" : hasSpeakers(rig) ? "speakers" : "earpieces"]);

export const pieceGainOnRig = (rig: Rig): number =>
  gainOnRig(rig) * (rig.listeners.length > 1 && rig.programme !== "shared" ? toGain(UNPLACED_DB) : 1);
