import { gainToDb, powerToDb } from "../math/scalar.ts";
import type { Arrival } from "./arrival.ts";
import type { Clock } from "./clock.ts";
import type { SweepPlan } from "./plan.ts";
import type { Glitch } from "./recording-checks.ts";

export interface Verdict {
  grade: "good" | "fair" | "unusable";
  /** Of the weakest driver at its best microphone, or the weakest microphone with its best driver. */
  signalToNoiseDb: number;
  /** The recording's peak, relative to full scale. */
  peakDb: number;
  isClipped: boolean;
  /** Each names a cause and its cure, the gravest first. */
  problems: string[];
  /**
   * For takes with one microphone, a stable name for each of `problems`: `earbuds`, `bluetooth`, `processing`,
   * `clipping`, `noise`, `moved`, `same-ear`, `ears-swapped`, `built-in-microphone`, `speakers-swapped`,
   * `polarity`, `mono`, `missing` or `other`.
   */
  faults?: string[];
}

export type Fault =
  | "earbuds"
  | "bluetooth"
  | "processing"
  | "clipping"
  | "noise"
  | "moved"
  | "same-ear"
  | "ears-swapped"
  | "built-in-microphone"
  | "speakers-swapped"
  | "polarity"
  | "mono"
  | "missing"
  | "other";

export interface Problem {
  isFatal: boolean;
  text: string;
  fault?: Fault;
}

export const fatal = (text: string): Problem => ({ isFatal: true, text });

const SIGNAL_TO_NOISE_DB = { good: 35, usable: 20, heard: 8 };
/** This far below the strongest, a channel holds only leakage from its neighbours. */
const LEAKAGE_DB = 50;
const SLIP_SECONDS = { good: 15e-6, usable: 150e-6 };
const MAX_DRIFT_PPM = 1500;
const LIKENESS = { good: 0.97, usable: 0.8 };
/** A speaker 10° aside reaches the nearer ear about 90 µs sooner. */
const CLEAR_LEAD_SECONDS = 50e-6;

/** "Driver 2", or "Drivers 2, 5". */
function named(kind: string, indices: number[]): string {
  return `${kind}${indices.length > 1 ? "s" : ""} ${indices.map((index) => index + 1).join(", ")}`;
}

/** `unheard` lists the drivers that are silent. */
export function judgeLevels(arrivals: Arrival[]): {
  signalToNoiseDb: number;
  unheard: number[];
  problems: Problem[];
} {
  const paths = arrivals.map(({ signal, noise }) =>
    signal.map((energy, at) => ({
      levelDb: powerToDb(energy),
      ratioDb: powerToDb(energy) - powerToDb(noise[at]),
    })),
  );
  const bestOf = (group: (typeof paths)[number]): (typeof group)[number] => ({
    levelDb: Math.max(...group.map(({ levelDb }) => levelDb)),
    ratioDb: Math.max(...group.map(({ ratioDb }) => ratioDb)),
  });
  const drivers = paths.map(bestOf);
  const microphones = paths[0].map((_, microphone) => bestOf(paths.map((row) => row[microphone])));
  const loudestDb = bestOf(drivers).levelDb;
  const [unheard, deaf] = [drivers, microphones].map((group) =>
    group.flatMap(({ levelDb, ratioDb }, at) =>
      ratioDb < SIGNAL_TO_NOISE_DB.heard || levelDb < loudestDb - LEAKAGE_DB ? [at] : [],
    ),
  );
  const signalToNoiseDb = Math.min(...[...drivers, ...microphones].map(({ ratioDb }) => ratioDb));
  const problems: Problem[] = [];
  if (unheard.length > 0)
    problems.push(
      fatal(
        `${named("Driver", unheard)} could not be heard. Check the cable, the amplifier and the output channel.`,
      ),
    );
  if (deaf.length > 0)
    problems.push(
      fatal(
        `${named("Microphone", deaf)} picked up no sweep. Check the plug, its power and the input's gain.`,
      ),
    );
  if (problems.length === 0 && signalToNoiseDb < SIGNAL_TO_NOISE_DB.good) {
    problems.push({
      isFatal: signalToNoiseDb < SIGNAL_TO_NOISE_DB.usable,
      text: `The sound is only ${Math.floor(signalToNoiseDb)} dB above the noise, and should be ${SIGNAL_TO_NOISE_DB.good}. Play it louder, quieten the room, or use longer sweeps.`,
    });
  }
  return { signalToNoiseDb, unheard, problems };
}

export function judgeSteadiness(
  { slipSeconds, likeness, driftPpm }: Clock,
  glitches: Glitch[],
  isNoisy: boolean,
): Problem[] {
  const problems: Problem[] = [];
  const glitch = glitches.find(({ kind }) => kind === "gap") ?? glitches.at(0);
  if (glitch) {
    const place = `${glitch.seconds.toFixed(1)} s into the recording, while driver ${glitch.driver + 1} played`;
    problems.push(
      glitch.kind === "gap"
        ? fatal(
            `The sound drops out ${place}. Close other programs or enlarge the audio buffer, and measure again.`,
          )
        : {
            isFatal: false,
            text: `There is a click or a brief dropout ${place}. Keep still, close other programs, and measure again.`,
          },
    );
  }
  if (slipSeconds > SLIP_SECONDS.good) {
    problems.push({
      isFatal: slipSeconds > SLIP_SECONDS.usable,
      text: `The timing jumped by about ${Number((1000 * slipSeconds).toPrecision(2))} ms between sweeps: samples were lost, or the microphones moved. Keep still, close other programs, and measure again.`,
    });
  } else if (Math.abs(driftPpm) > MAX_DRIFT_PPM) {
    problems.push(
      fatal(
        `The recorder ran ${Math.round(driftPpm)} ppm from the player, more than clocks drift. Check both sample rates, and that nothing changes the speed.`,
      ),
    );
  } else if (likeness < LIKENESS.good && !isNoisy) {
    problems.push({
      isFatal: likeness < LIKENESS.usable,
      text: "The same sweep sounded different when it was repeated. Keep still, and turn off echo cancellation, noise suppression and automatic gain.",
    });
  }
  return problems;
}

/** Swapped if every speaker that stands to one side reaches the far ear first, and more loudly. */
export function judgeSides({ swept }: SweepPlan, arrivals: Arrival[], sampleRate: number): Problem[] {
  const aside = arrivals.flatMap((arrival, driver) =>
    swept[driver].side ? [{ ...arrival, side: swept[driver].side }] : [],
  );
  if (aside.length === 0 || aside[0].signal.length < 2) return [];
  const wrong = aside.filter(
    ({ side, onsetFrames: [left, right], signal }) =>
      side * (left - right) > CLEAR_LEAD_SECONDS * sampleRate && side * (signal[1] - signal[0]) > 0,
  );
  if (wrong.length < aside.length) return [];
  return [
    fatal(
      "Left and right are swapped: each speaker reached the far ear first. Put the left ear's microphone on the first channel, and check that the speakers are wired as the rig says.",
    ),
  ];
}

export function verdictOf(
  problems: Problem[],
  { signalToNoiseDb, peak, isClipped }: { signalToNoiseDb: number; peak: number; isClipped: boolean },
): Verdict {
  const grave = problems.filter(({ isFatal }) => isFatal);
  const mild = problems.filter(({ isFatal }) => !isFatal);
  return {
    grade: grave.length > 0 ? "unusable" : mild.length > 0 ? "fair" : "good",
    signalToNoiseDb,
    peakDb: gainToDb(peak),
    isClipped,
    problems: [...grave, ...mild].map(({ text }) => text),
    ...(problems.some(({ fault }) => fault) && {
      faults: [...grave, ...mild].map(({ fault = "other" }) => fault),
    }),
  };
}
