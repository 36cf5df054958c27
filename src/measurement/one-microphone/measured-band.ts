import { clamp, mean, powerToDb } from "../../math/scalar.ts";
import type { SweepPlan } from "../plan.ts";
import { HALF_THIRD, THIRDS_HZ } from "./bands.ts";
import type { Path } from "./path.ts";

/** Paths that stand this far above their noise cancel better than any model of them does in a room. */
const WELL_MEASURED_DB = 12;
/** A codec removes the noise along with the sound, so a band this far below the usual counts as not passed. */
const PASSED_DB = 30;
/** The filters use about this much of a response, so the noise in it is what counts. */
const USED_CYCLES = 64;
const JUDGED_HZ = [300, 3400];
const TOP_SHARE_OF_RATE = 0.45;

/** The third octaves around the clearest one in which every driver that plays there stands clear of the noise. */
export function measuredBand(
  plan: SweepPlan,
  paths: Path[],
): { bandHz: [number, number]; signalToNoiseDb: number } {
  const judged = (values: number[]): number[] =>
    values.filter(
      (value, third) =>
        THIRDS_HZ[third] > JUDGED_HZ[0] && THIRDS_HZ[third] < JUDGED_HZ[1] && Number.isFinite(value),
    );
  const weakest = (read: (path: Path, third: number) => number): number[] =>
    THIRDS_HZ.map((hertz, third) =>
      Math.min(
        ...paths
          .filter((_, driver) => hertz >= plan.swept[driver].lowHz && hertz <= plan.swept[driver].highHz)
          .map((path) => read(path, third)),
      ),
    );
  const ratiosDb = weakest(({ signal, noisePerSecond }, third) => {
    const seconds = clamp(USED_CYCLES / THIRDS_HZ[third], 0.02, plan.responseSeconds);
    return powerToDb(signal[third]) - powerToDb(noisePerSecond[third] * seconds);
  });
  const densitiesDb = weakest(({ signal }, third) => powerToDb(signal[third] / THIRDS_HZ[third]));
  const leastDb = mean(judged(densitiesDb)) - PASSED_DB;
  const topHz = Math.min(plan.highHz, TOP_SHARE_OF_RATE * paths[0].sampleRate);
  const isGood = (third: number): boolean =>
    THIRDS_HZ[third] < topHz &&
    Number.isFinite(ratiosDb[third]) &&
    ratiosDb[third] >= WELL_MEASURED_DB &&
    densitiesDb[third] >= leastDb;
  const clearest = Math.max(0, ratiosDb.indexOf(Math.max(...judged(ratiosDb))));
  // One poor third between good ones is a notch of the room or the ear, and not the band's edge.
  const edge = (step: number): number => {
    let third = clearest;
    while (isGood(third + step) || (isGood(third + 2 * step) && isGood(third + 3 * step))) third += step;
    return THIRDS_HZ[third];
  };
  return {
    bandHz: [Math.max(plan.lowHz, edge(-1) / HALF_THIRD), Math.min(topHz, edge(1) * HALF_THIRD)],
    signalToNoiseDb: mean(judged(ratiosDb)) || 0,
  };
}
