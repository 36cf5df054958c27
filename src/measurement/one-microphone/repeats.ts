import { mean, median, powerToDb } from "../../math/scalar.ts";
import { HALF_THIRD, THIRDS_HZ } from "./bands.ts";
import { type Path, stretchOf } from "./path.ts";

const COMPARED = { fromSeconds: -0.01, seconds: 0.06, fadeSeconds: 0.005 };
/** A gain control shows most as a sweep begins. Higher up, a codec may drop part of a quick sweep. */
const LEVEL_HZ = [140, 1300];
const PHASE_HZ = [350, 3400];
const EARLY = { seconds: 0.01, gapSeconds: 0.002, bandHz: [800, 2800] as const, likeness: 0.8 };
/** A codec's noise lies around the sound, and about a quarter of it in this stretch, where movement leaves nothing. */
const CODEC = { fromSeconds: -0.022, seconds: 0.02, fadeSeconds: 0.003, share: 0.25 };

export interface Agreement {
  /** The RMS, over third octaves, of the change in level. A gain that varies changes this, and leaves the phase. */
  levelChangeDb: number;
  /** The mean square of the change in phase, beyond what noise explains. Movement changes this. */
  shapeChangeDb: number;
  /** The furthest that a repeat lay from where the two before it pointed. */
  slipSeconds: number;
  /** The share that comes before the sound does, in every repeat. A fast gain control leaves that, and no room can. */
  earlyDb: number;
}

/** One playing of the sweep that is repeated: when it was played, and where the clock placed it in the recording. */
export interface Repeat {
  path: Path;
  playedSeconds: number;
  placedSeconds: number;
}

/** Medians are taken over third octaves, since a codec spoils one here and there. */
const medianOrZero = (values: number[]): number => median(values) || 0;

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
  const before = [first, second].map((path) =>
    stretchOf(path, CODEC.fromSeconds, CODEC.seconds, CODEC.fadeSeconds),
  );
  const coded = (band: [number, number]): number =>
    (before[0].energy(...band) / a.energy(...band) + before[1].energy(...band) / b.energy(...band)) /
    CODEC.share;
  const [near, far] = [1, 2].map((stretches) =>
    [first, second].map((path) =>
      stretchOf(
        { ...path, onsetFrame: first.onsetFrame },
        -EARLY.gapSeconds - stretches * EARLY.seconds,
        EARLY.seconds,
        EARLY.seconds / 2,
      ),
    ),
  );
  // The reverberation of harmonics is no weaker further from the onset, and noise is not repeated.
  const isRepeated = near[0].likeness(near[1], ...EARLY.bandHz) > EARLY.likeness;
  const early = isRepeated ? near[1].energy(...EARLY.bandHz) - 2 * far[1].energy(...EARLY.bandHz) : 0;
  return {
    earlyDb: powerToDb(early / b.energy(...EARLY.bandHz) || 0),
    levelChangeDb: Math.sqrt(mean(levelChanges)) || 0,
    shapeChangeDb: powerToDb(
      medianOrZero(phases.map(({ band, noise }) => a.turnedShare(b, ...band) - Math.max(noise, coded(band)))),
    ),
    lagSeconds: medianOrZero(phases.map(({ band }) => a.lagSeconds(b, ...band))),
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
    earlyDb: Math.min(...steps.map(({ earlyDb }) => earlyDb)),
    shapeChangeDb: Math.max(...steps.map(({ shapeChangeDb }) => shapeChangeDb)),
    slipSeconds: Math.max(
      ...steps.slice(1).map(({ rate, seconds }, at) => Math.abs(rate - steps[at].rate) * seconds),
    ),
  };
}
