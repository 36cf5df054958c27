// A Bayesian search by paired comparisons, after QUEST+ (Watson 2017). Every answer reweighs every guess and rules
// none out, so later answers outvote a wrong one.

export interface Tuning {
  headSize: number;
  /** Metres to the listener's left. */
  centring: number;
  strength: number;
}

export const UNTUNED: Tuning = { headSize: 1, centring: 0, strength: 1 };
export const RANGES = { headSize: [0.8, 1.25], centring: [-0.1, 0.1], strength: [0, 1.5] } as const;

export type Side = "left" | "right";
/** Which of the two was quieter. */
export type Answer = "first" | "second" | "same";

export interface Comparison {
  /** The ear that should hear nothing. The noise is meant for the other. */
  quietEar: Side;
  bandHz: readonly [number, number];
  pair: readonly [Tuning, Tuning];
}

export interface Search {
  start: Tuning;
  /** How fast the path difference between the outermost speakers grows as an ear moves sideways. */
  secondsPerMetre: number;
  answered: readonly (Comparison & { answer: Answer })[];
}

/** Low enough to have one null anywhere in the range of centring. */
const COARSE_HZ = [400, 1000] as const;
/** Where a few millimetres matter, and the pinna does not yet. */
export const FINE_HZ = [700, 2000] as const;

const BLOCKS = [
  { topic: "timing", quietEar: "left", bandHz: COARSE_HZ, count: 3 },
  { topic: "timing", quietEar: "right", bandHz: COARSE_HZ, count: 3 },
  { topic: "timing", quietEar: "right", bandHz: FINE_HZ, count: 4 },
  { topic: "timing", quietEar: "left", bandHz: FINE_HZ, count: 4 },
  // Last, because a cancelling sound that is mistimed does best when it is too weak.
  { topic: "strength", quietEar: "left", bandHz: FINE_HZ, count: 3 },
  { topic: "strength", quietEar: "right", bandHz: FINE_HZ, count: 3 },
] as const;
const STEPS = BLOCKS.flatMap((block) => Array.from({ length: block.count }, () => block));
export const STEP_COUNT = STEPS.length;

/** Below 2 kHz a head delays sound as two bare ears about 1.5 radii from its centre would (Kuhn 1977). */
const EAR_REACH_METRES = 0.13;
/** What is left of the leak, in amplitude, however well a real head is tuned. */
const FLOOR = 0.2;
const MAX_HALF_STEP_METRES = 0.04;
/** The listener as the search imagines them: what they can tell apart, how sharply, and how often they slip. */
const HEARING = { thresholdDb: 1, slopeDb: 1, slips: 0.15 };
/** Standard deviations of the first guess. */
const SPREAD = { headSize: 0.09, centring: 0.03, strength: 0.2 };

const clamp = (value: number, [low, high]: readonly [number, number]): number =>
  Math.min(high, Math.max(low, value));

function axis(key: keyof Tuning, step: number): number[] {
  const [low, high] = RANGES[key];
  return Array.from({ length: Math.round((high - low) / step) + 1 }, (_, at) => low + at * step);
}

const GUESSES = {
  timing: axis("headSize", 0.015).flatMap((headSize) =>
    axis("centring", 0.0025).map((centring) => ({ ...UNTUNED, headSize, centring })),
  ),
  strength: axis("strength", 0.02).map((strength) => ({ ...UNTUNED, strength })),
};
type Topic = keyof typeof GUESSES;

/** How far to the left of the model's ear this tuning puts it. Size moves the ears apart, centring together. */
const earShiftMetres = ({ headSize, centring }: Tuning, ear: Side): number =>
  centring + (ear === "left" ? 1 : -1) * EAR_REACH_METRES * (headSize - 1);

const radiansPerMetre = ({ secondsPerMetre }: Search, [lowHz, highHz]: Comparison["bandHz"]): number =>
  2 * Math.PI * Math.sqrt(lowHz * highHz) * secondsPerMetre;

/** A tuning's place on the line that a step explores. A distance of 0.1 along it leaves a tenth of the leak. */
function placeOf(search: Search, step: number, tuning: Tuning): number {
  const { topic, quietEar, bandHz } = STEPS[step];
  return topic === "strength"
    ? tuning.strength
    : radiansPerMetre(search, bandHz) * earShiftMetres(tuning, quietEar);
}

/** |1 − e^(jφ)|² over a band of noise: it grows as φ², and levels off at 2. */
const leakDb = (miss: number): number => 10 * Math.log10(FLOOR ** 2 + 2 * (1 - Math.exp(-(miss ** 2) / 2)));

function likelihood(answer: Answer, firstQuieterByDb: number): number {
  const heard = (db: number): number => 1 / (1 + Math.exp((HEARING.thresholdDb - db) / HEARING.slopeDb));
  const [first, second] = [heard(firstQuieterByDb), heard(-firstQuieterByDb)];
  const chance = answer === "first" ? first : answer === "second" ? second : 1 - first - second;
  return (1 - HEARING.slips) * chance + HEARING.slips / 3;
}

/** The mean of any quantity over a topic's guesses, each weighed by how well it explains the answers. */
type Belief = (quantity: (guess: Tuning) => number) => number;

function belief(search: Search, topic: Topic): Belief {
  const guesses = GUESSES[topic];
  const keys = topic === "timing" ? (["headSize", "centring"] as const) : (["strength"] as const);
  const weights = guesses.map((guess) =>
    Math.exp(-keys.reduce((sum, key) => sum + ((guess[key] - search.start[key]) / SPREAD[key]) ** 2, 0) / 2),
  );
  search.answered.forEach(({ pair, answer }, step) => {
    if (STEPS[step].topic !== topic) return;
    const [first, second] = pair.map((tuning) => placeOf(search, step, tuning));
    guesses.forEach((guess, at) => {
      const truth = placeOf(search, step, guess);
      weights[at] *= likelihood(answer, leakDb(second - truth) - leakDb(first - truth));
    });
  });
  const total = weights.reduce((sum, weight) => sum + weight);
  return (quantity) => guesses.reduce((sum, guess, at) => sum + weights[at] * quantity(guess), 0) / total;
}

function estimate(search: Search, beliefs: Record<Topic, Belief>): Tuning {
  const of = (topic: Topic, key: keyof Tuning, stepsPerUnit: number): number =>
    search.answered.some(({ answer }, step) => answer !== "same" && STEPS[step].topic === topic)
      ? Math.round(stepsPerUnit * beliefs[topic]((guess) => guess[key])) / stepsPerUnit || 0
      : search.start[key];
  return {
    headSize: of("timing", "headSize", 100),
    centring: of("timing", "centring", 1000),
    strength: of("strength", "strength", 100),
  };
}

const beliefsOf = (search: Search): Record<Topic, Belief> => ({
  timing: belief(search, "timing"),
  strength: belief(search, "strength"),
});

/** The best tuning so far, in whole per cent and millimetres. It is the start until some difference is heard. */
export const bestTuning = (search: Search): Tuning => estimate(search, beliefsOf(search));

/** Two tunings either side of the best so far. Undefined once the search is over. */
export function nextComparison(search: Search): Comparison | undefined {
  const step = search.answered.length;
  if (step >= STEP_COUNT) return undefined;
  const { topic, quietEar, bandHz } = STEPS[step];
  const beliefs = beliefsOf(search);
  const best = estimate(search, beliefs);
  const centre = placeOf(search, step, best);
  const variance = beliefs[topic]((guess) => (placeOf(search, step, guess) - centre) ** 2);
  // The two levels differ most when the half step is √(floor² + miss²).
  const halfStep = Math.sqrt(FLOOR ** 2 + variance);
  // Centring moves an ear without changing the head's shadow, so it serves to place either ear.
  const key = topic === "timing" ? "centring" : "strength";
  const change =
    topic === "timing"
      ? Math.min(MAX_HALF_STEP_METRES, halfStep / radiansPerMetre(search, bandHz))
      : halfStep;
  // The Thue–Morse order cancels a habit of choosing the first, or the second.
  const sign = [...step.toString(2)].filter((bit) => bit === "1").length % 2 ? 1 : -1;
  const moved = (by: number): Tuning => ({ ...best, [key]: clamp(best[key] + by, RANGES[key]) });
  return { quietEar, bandHz, pair: [moved(sign * change), moved(-sign * change)] };
}

export function withAnswer(search: Search, answer: Answer): Search {
  const comparison = nextComparison(search);
  return comparison ? { ...search, answered: [...search.answered, { ...comparison, answer }] } : search;
}

export const withoutLastAnswer = (search: Search): Search => ({
  ...search,
  answered: search.answered.slice(0, -1),
});

interface Room {
  speedOfSound: number;
  speakers: readonly { position: readonly number[] }[];
  listeners: readonly { position: readonly number[]; yaw: number; tuning?: Tuning }[];
}

export function startSearch({ speakers, listeners, speedOfSound }: Room, listener: number): Search {
  const { position: seat, yaw, tuning = UNTUNED } = listeners[listener];
  const facing = (yaw * Math.PI) / 180;
  const sines = speakers.map(({ position }) => {
    const [x, y, z] = position.map((metres, at) => metres - seat[at]);
    return (y * Math.cos(facing) - x * Math.sin(facing)) / Math.hypot(x, y, z);
  });
  return {
    start: tuning,
    secondsPerMetre: (Math.max(...sines) - Math.min(...sines)) / speedOfSound,
    answered: [],
  };
}
