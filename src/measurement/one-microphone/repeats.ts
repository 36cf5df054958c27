import { mean, powerToDb } from "../../math/scalar.ts";
import { HALF_THIRD, THIRDS_HZ } from "./bands.ts";
import { type Path, stretchOf } from "./path.ts";

const COMPARED = { fromSeconds: -0.01, seconds: 0.06, fadeSeconds: 0.005 };
/** A gain control shows most as a sweep begins. Higher up, a codec may drop part of a quick sweep. */
const LEVEL_HZ = [140, 1300];
const PHASE_HZ = [350, 3400];

export interface Agreement {
  /** The RMS, over third octaves, of the change in level. A gain that varies changes this, and leaves the phase. */
  levelChangeDb: number;
  /** The mean square of the change in phase, beyond what noise explains. Movement changes this. */
  shapeChangeDb: number;
  /** The furthest that a repeat lay from where the two before it pointed. */
  slipSeconds: number;
}

/** One playing of the sweep that is repeated: when it was played, and where the clock placed it in the recording. */
export interface Repeat {
  path: Path;
  playedSeconds: number;
  placedSeconds: number;
}

/** Medians are taken over third octaves, since a codec spoils one here and there. */
const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1] || 0;

function compare(first: Path, second: Path): Omit<Agreement, "slipSeconds"> & { lagSeconds: number } {
  const { fromSeconds, seconds, fadeSeconds } = COMPARED;
  const [a, b] = [first, second].map((path) =>
    stretchOf({ ...path, onsetFrame: first.onsetFrame }, fromSeconds, seconds, fadeSeconds),
  );
  const thirdsIn = ([lowHz, highHz]: number[]): {
    band: [number, number];
    changeDb: number;
    noise: number;
  }[] =>
    THIRDS_HZ.flatMap((hertz, third) => {
      if (hertz < lowHz || hertz > highHz) return [];
      const band: [number, number] = [hertz / HALF_THIRD, hertz * HALF_THIRD];
      const [before, after] = [a.energy(...band), b.energy(...band)];
      const noise = seconds * (first.noisePerSecond[third] / before + second.noisePerSecond[third] / after);
      return [{ band, changeDb: powerToDb(after) - powerToDb(before), noise }];
    });
  // Noise of share n moves a level by up to 10 √n dB, and a third that it nearly fills says nothing.
  const levelChanges = thirdsIn(LEVEL_HZ)
    .filter(({ noise }) => noise < 0.1)
    .map(({ changeDb, noise }) => Math.max(0, changeDb ** 2 - 100 * noise));
  const phases = thirdsIn(PHASE_HZ);
  return {
    levelChangeDb: Math.sqrt(mean(levelChanges)) || 0,
    shapeChangeDb: powerToDb(median(phases.map(({ band, noise }) => a.turnedShare(b, ...band) - noise))),
    lagSeconds: median(phases.map(({ band }) => a.lagSeconds(b, ...band))),
  };
}

/** The worst agreement between one driver's sweeps, each beside the next. */
export function compareRepeats(repeats: Repeat[]): Agreement {
  const steps = repeats.slice(1).map(({ path, playedSeconds, placedSeconds }, at) => {
    const change = compare(repeats[at].path, path);
    const seconds = playedSeconds - repeats[at].playedSeconds;
    return {
      ...change,
      seconds,
      rate: (placedSeconds - repeats[at].placedSeconds + change.lagSeconds) / seconds,
    };
  });
  return {
    levelChangeDb: Math.max(...steps.map(({ levelChangeDb }) => levelChangeDb)),
    shapeChangeDb: Math.max(...steps.map(({ shapeChangeDb }) => shapeChangeDb)),
    slipSeconds: Math.max(
      ...steps.slice(1).map(({ rate, seconds }, at) => Math.abs(rate - steps[at].rate) * seconds),
    ),
  };
}
