import {
  type Answer,
  bestTuning,
  nextComparison,
  startSearch,
  type Tuning,
  withAnswer,
} from "../demo/tune/search.ts";
import {
  forTrials,
  gainToEar,
  loudEarOf,
  matchingGains,
  midway,
  tonesOf,
  withTuning,
} from "../demo/tune/stimulus.ts";
import { computeResponse, type Response } from "../src/analysis/response.ts";
import { gainToDb } from "../src/math/scalar.ts";
import type { Rig } from "../src/rig/rig.ts";
import { designFilters } from "../src/runtime/design-filters.ts";
import { seededRandom } from "./random.ts";

/** The standard deviation of a judged difference in level. */
const NOISE_DB = 1;
/** A smaller one is called no difference. */
const THRESHOLD_DB = 1;

export interface SimulatedListener {
  /** From the speakers to the ears that they really have. */
  hears(frequenciesHz: number[]): Response | Promise<Response>;
  seed: number;
  /** The steps, from 0, at which they press the wrong button. */
  slips: readonly number[];
}

/** Runs the whole search as the app does, judging finished filters by the level at the quiet ear alone. */
export async function tuneByEar(
  tunedRig: Rig,
  { hears, seed, slips }: SimulatedListener,
  listener = 0,
): Promise<Tuning> {
  const rig = forTrials(tunedRig);
  const random = seededRandom(seed);
  const gaussian = (): number => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const rooms = new Map<readonly number[], Response>();
  let search = startSearch(rig, listener);
  for (let asked = nextComparison(search); asked; asked = nextComparison(search)) {
    const tones = tonesOf(asked.bandHz);
    const loudEar = loudEarOf(listener, asked.quietEar);
    const real = rooms.get(asked.bandHz) ?? (await hears(tones));
    rooms.set(asked.bandHz, real);
    const modelled = await computeResponse(withTuning(rig, listener, midway(asked.pair)), tones);
    const designs = await Promise.all(
      asked.pair.map((tuning) => designFilters(withTuning(rig, listener, tuning))),
    );
    const gains = matchingGains(designs.map((filters) => gainToEar(filters, modelled, loudEar)));
    const [firstDb, secondDb] = designs.map((filters, at) =>
      gainToDb(gains[at] * gainToEar(filters, real, loudEar, loudEar ^ 1)),
    );
    const judgedDb = secondDb - firstDb + NOISE_DB * gaussian();
    let answer: Answer = Math.abs(judgedDb) < THRESHOLD_DB ? "same" : judgedDb > 0 ? "first" : "second";
    if (slips.includes(search.answered.length)) answer = judgedDb > 0 ? "second" : "first";
    search = withAnswer(search, answer);
  }
  return bestTuning(search);
}
