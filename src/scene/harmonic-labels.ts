/** One harmonic of a sound field. `gain` brings it to AmbiX's scaling, SN3D. */
export interface Harmonic {
  acn: number;
  gain: number;
}

const ACNS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15] as const;

/**
 * Furse-Malham, in its own order. Each harmonic peaks at 1 and W at 1/√2, so the gain is the peak of the SN3D
 * harmonic (Malham 2003, "Higher order Ambisonic systems").
 */
const FUMA = {
  W: { acn: 0, gain: Math.SQRT2 },
  X: { acn: 3, gain: 1 },
  Y: { acn: 1, gain: 1 },
  Z: { acn: 2, gain: 1 },
  R: { acn: 6, gain: 1 },
  S: { acn: 7, gain: Math.sqrt(3 / 4) },
  T: { acn: 5, gain: Math.sqrt(3 / 4) },
  U: { acn: 8, gain: Math.sqrt(3 / 4) },
  V: { acn: 4, gain: Math.sqrt(3 / 4) },
  K: { acn: 12, gain: 1 },
  L: { acn: 13, gain: Math.sqrt(32 / 45) },
  M: { acn: 11, gain: Math.sqrt(32 / 45) },
  N: { acn: 14, gain: Math.sqrt(5 / 9) },
  O: { acn: 10, gain: Math.sqrt(5 / 9) },
  P: { acn: 15, gain: Math.sqrt(5 / 8) },
  Q: { acn: 9, gain: Math.sqrt(5 / 8) },
};

/** A harmonic by its Furse-Malham letter, or by its ACN number with SN3D (`ACN3`) or N3D (`N3D3`) scaling. */
export type HarmonicLabel = keyof typeof FUMA | `${"ACN" | "N3D"}${(typeof ACNS)[number]}`;

export const FUMA_LABELS = Object.keys(FUMA) as HarmonicLabel[];
export const SN3D_LABELS = ACNS.map((acn): HarmonicLabel => `ACN${acn}`);
export const N3D_LABELS = ACNS.map((acn): HarmonicLabel => `N3D${acn}`);

export const orderOf = (acn: number): number => Math.floor(Math.sqrt(acn));

export const HARMONICS: ReadonlyMap<string, Harmonic> = new Map([
  ...Object.entries(FUMA),
  ...ACNS.map((acn) => [SN3D_LABELS[acn], { acn, gain: 1 }] as const),
  ...ACNS.map((acn) => [N3D_LABELS[acn], { acn, gain: 1 / Math.sqrt(2 * orderOf(acn) + 1) }] as const),
]);

/** A .amb file tells its order by its number of channels alone. Some hold a higher order around than above. */
const AMB_SETS = "W WY WXY WXYZ WXYUV WXYZUV WXYUVPQ WXYZUVPQ WXYZRSTUV WXYZRSTUVPQ WXYZRSTUVKLMNOPQ";

export function fumaLabels(channels: number): HarmonicLabel[] | undefined {
  const letters = AMB_SETS.split(" ").find(({ length }) => length === channels);
  return letters ? FUMA_LABELS.filter((label) => letters.includes(label)) : undefined;
}
