import { energyOf } from "../../math/samples.ts";
import { powerToDb } from "../../math/scalar.ts";
import { whatIsMissing } from "../analyze-recording.ts";
import { deconvolve, type Recording } from "../deconvolve.ts";
import type { Location } from "../locate.ts";
import type { SweepPlan } from "../plan.ts";
import { judgeSteadiness, type Problem } from "../verdict.ts";
import { likenessOf } from "./cues.ts";
import { missing, NOTHING_HEARD, problemOf, SWEEPS_VANISHED, speakerUnheard } from "./faults.ts";
import { type Path, readPath } from "./path.ts";
import type { Reading } from "./read-take.ts";

/** Through filters, an input is meant to vanish at one ear and to ring early, so less can be judged. */
export type Purpose = "speakers" | "filters";

/** At a desk the room holds −3 to −15 dB of what an ear hears. */
const NO_ROOM_DB = -24;
/** A head and a balance control part two speakers by less. */
const UNEVEN_DB = { earbuds: 12, silent: 25 };
const ALIKE = { likeness: 0.96, echoes: 0.9, leadSeconds: 15e-6 };
/** A headset's link runs at 8 to 24 kHz, and passes 4 or 8 kHz at most. */
const HANDS_FREE = { rateHz: 24_000, narrowHz: 4600, wideHz: 9000 };
/** A quiet room records far below this, relative to full scale. */
const LOUD_NOISE_DB = -40;
const SIGNAL_TO_NOISE_DB = { good: 22, usable: 15 };
/** A gain control of 4:1 with a release of 1 s changes levels by up to 6 dB, and costs little. */
const LEVEL_CHANGE_DB = { good: 1, usable: 9 };
const EARLY_DB = { good: -55, usable: -50 };
/** A step of 1 cm sideways slips by 6 to 12 µs, and changes the shape by −30 dB. */
const SLIP_SECONDS = { good: 8e-6, usable: 25e-6 };
const SHAPE_CHANGE_DB = { good: -28, usable: -22 };

const isDry = ({ roomDb }: Path): boolean => roomDb < NO_ROOM_DB;

/** The message names every cause, and the fault is the likeliest. */
function nothingHeard({ sampleRate, channels: [samples] }: Recording): Problem {
  if (powerToDb(energyOf(samples) / samples.length) > LOUD_NOISE_DB) {
    const noise = problemOf("noise");
    return { ...noise, text: `${noise.text} ${NOTHING_HEARD.text}` };
  }
  return sampleRate > HANDS_FREE.rateHz ? NOTHING_HEARD : { ...NOTHING_HEARD, fault: "bluetooth" };
}

/** Why the sweeps cannot all be read from one channel, if they cannot. */
export function whyUnread(plan: SweepPlan, recording: Recording, location?: Location): Problem | undefined {
  const text = whatIsMissing(plan, recording, location);
  if (!text) return undefined;
  const { sampleRate, channels } = recording;
  const isLongEnough =
    channels[0].length / sampleRate >= plan.frames / plan.sampleRate - plan.sweeps[0].startSeconds;
  if (!isLongEnough) return missing(text);
  if (!location) return nothingHeard(recording);
  const heard = location.referenceFrames.filter((frame) => frame !== undefined).length;
  const placing = { startFrame: location.loudestFrame, framesPerSecond: sampleRate };
  const loudest = readPath(plan, deconvolve(plan, plan.sweeps[0].driver, recording, placing)[0], sampleRate);
  if (heard < 2 && isDry(loudest)) return problemOf("earbuds");
  const isCutOff =
    heard === location.referenceFrames.length || (heard >= 2 && text.startsWith("The recording"));
  if (isCutOff) return missing(text);
  return location.loudestFrame >= 0 && loudest.isHeard ? SWEEPS_VANISHED : nothingHeard(recording);
}

/** Whether the sweeps came from separate loudspeakers in a room. */
function judgeOutput({ swept }: SweepPlan, paths: Path[], topHz: number): Problem | undefined {
  // A subwoofer or a tweeter has too little in the band that is read.
  const wide = paths.filter((_, driver) => swept[driver].lowHz <= 500 && swept[driver].highHz >= 3400);
  if (wide.length < 2) return undefined;
  const [loudest, next] = [...wide].sort((a, b) => b.levelDb - a.levelDb);
  const isAlike =
    likenessOf(loudest, next) > ALIKE.likeness &&
    Math.abs(loudest.onsetFrame - next.onsetFrame) < ALIKE.leadSeconds * loudest.sampleRate;
  // Two near speakers may sound alike at first, but their echoes differ.
  const hasSameEchoes = likenessOf(loudest, next, 0.005) > ALIKE.echoes;
  const isHandsFree =
    loudest.sampleRate <= HANDS_FREE.rateHz ||
    topHz < (isDry(loudest) ? HANDS_FREE.wideHz : HANDS_FREE.narrowHz);
  if (isAlike && isHandsFree && (isDry(loudest) || hasSameEchoes)) return problemOf("bluetooth");
  if (
    isDry(loudest) &&
    (likenessOf(loudest, next) > ALIKE.likeness || loudest.levelDb - next.levelDb > UNEVEN_DB.earbuds)
  )
    return problemOf("earbuds");
  if (isAlike && hasSameEchoes) return problemOf("mono");
  const unheard = wide.find(({ levelDb, isHeard }) =>
    isHeard ? levelDb < loudest.levelDb - UNEVEN_DB.silent : loudest.levelDb - levelDb > UNEVEN_DB.earbuds,
  );
  return unheard && speakerUnheard(paths.indexOf(unheard));
}

/** What one take shows with no knowledge of the rig. A fault that explains the others is given alone, or first. */
export function judgeReading(
  plan: SweepPlan,
  { clock, paths, glitches, levelChangeDb, shapeChangeDb, slipSeconds, earlyDb }: Reading,
  { bandHz, signalToNoiseDb }: { bandHz: number[]; signalToNoiseDb: number },
  purpose: Purpose,
): Problem[] {
  const isPlain = purpose === "speakers";
  const output = isPlain ? judgeOutput(plan, paths, bandHz[1]) : undefined;
  if (output) return [output];
  // Through filters, the weakest input is the cancelled one. Noise only hides how well, and movement changes it much.
  const allowanceDb = isPlain ? 0 : 12;
  const isNoisy = signalToNoiseDb + allowanceDb < SIGNAL_TO_NOISE_DB.good;
  const isTooNoisy = signalToNoiseDb + allowanceDb < SIGNAL_TO_NOISE_DB.usable;
  const isProcessed = (limit: "good" | "usable"): boolean =>
    levelChangeDb > LEVEL_CHANGE_DB[limit] || (isPlain && earlyDb > EARLY_DB[limit]);
  const hasMoved = (limit: "good" | "usable"): boolean =>
    isPlain
      ? slipSeconds > SLIP_SECONDS[limit] || shapeChangeDb > SHAPE_CHANGE_DB[limit]
      : slipSeconds > 4 * SLIP_SECONDS[limit];
  // Timing and likeness are judged here, with what one microphone can tell apart.
  const interruptions = judgeSteadiness({ ...clock, slipSeconds: 0, likeness: 1 }, glitches, isNoisy).map(
    (problem): Problem => ({ ...problem, fault: "other" }),
  );
  // Movement shifts levels a little too, so it is the cause if it turned the phase by more than the levels changed.
  const isMovement = hasMoved("good") && shapeChangeDb > 20 * Math.log10(levelChangeDb / 8.7) - 3;
  const problems: Problem[] = [];
  if (levelChangeDb > LEVEL_CHANGE_DB.usable) return [problemOf("processing")];
  if (isTooNoisy) return [problemOf("noise")];
  if (isProcessed("good") && !isMovement) problems.push(problemOf("processing", isProcessed("usable")));
  if (isNoisy) problems.push(problemOf("noise", false));
  if (hasMoved("good") && (isMovement || !isProcessed("good") || slipSeconds > SLIP_SECONDS.usable))
    problems.push(problemOf("moved", hasMoved("usable")));
  // A gain that leaps sounds like a click.
  return [...problems, ...interruptions.filter(({ isFatal }) => isFatal || !isProcessed("good"))];
}
