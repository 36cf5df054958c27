import { type Quantum, timeQuanta } from "./convolver-timing.ts";
import type { Cost, Setting } from "./peers/peer.ts";

/** One trial can miss a peer's best setting on a noisy machine, so this many go on to the race. */
const FINALISTS = 3;
const TURNS = 6;
/** What a native peer spends on one round. */
const TURN_MS = 60;

export interface RaceResult {
  /** CPU microseconds per quantum, in the quickest round of each. */
  ours: number;
  theirs: Cost;
  setting: Setting;
}

/** Our convolver and a peer's best settings take turns of equal length, so that they meet the same conditions. */
export function race(quantum: Quantum, settings: Setting[]): RaceResult {
  const entrants = settings.map((setting) => ({ setting, theirs: setting.time(1) }));
  const ranked = () => entrants.toSorted((a, b) => a.theirs.microseconds - b.theirs.microseconds);
  let ours = Number.POSITIVE_INFINITY;
  for (let turn = 0; turn < TURNS; turn++) {
    for (const entrant of ranked().slice(0, FINALISTS)) {
      const cost = entrant.setting.time(1);
      if (cost.microseconds < entrant.theirs.microseconds) entrant.theirs = cost;
      ours = Math.min(ours, timeQuanta([quantum], TURN_MS)[0]);
    }
  }
  return { ours, ...ranked()[0] };
}
