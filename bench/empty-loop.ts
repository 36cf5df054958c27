/** Keeps a core busy, and touches no memory. Whatever holds this up is the machine's doing. */
export function emptyLoop(turns: number): number {
  let state = 1;
  for (let turn = 0; turn < turns; turn++) state = (Math.imul(state, 33) + turn) & 0xffffff;
  return state;
}

/** About as long as a tracked quantum of 2×15×4096. */
export const EMPTY_TURNS = 20_000;
