/**
 * The separation over 0.3–2 and 2–4 kHz that is left of a perfect null, when the ear is 5 mm from the microphone and
 * the head then moves 5 mm. These are round figures, fitted to the simulated desks of docs/reference/figures.md.
 */
const CEILING_DB = [20, 15];

/**
 * The check meets the very places that the filters were made for, and the ears never quite do. The two leaks are
 * unrelated, so their powers add: S = −10 log₁₀(10^(−checked/10) + 10^(−ceiling/10)).
 */
export const atEarsDb = (checkedDb: readonly number[]): number[] =>
  CEILING_DB.map(
    (ceilingDb, band) => -10 * Math.log10(10 ** (-checkedDb[band] / 10) + 10 ** (-ceilingDb / 10)),
  );
