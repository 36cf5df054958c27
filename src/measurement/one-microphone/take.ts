import { EarfieldError } from "../../errors.ts";
import type { Pose } from "../../geometry/pose.ts";
import { energyOf } from "../../math/samples.ts";
import { dbToGain } from "../../math/scalar.ts";
import type { RigInput } from "../../rig/rig.ts";
import { checkRecording } from "../analyze-recording.ts";
import type { Recording } from "../deconvolve.ts";
import { locateAmongSounds } from "../locate.ts";
import type { SweepPlan } from "../plan.ts";
import { crowdsFullScale, findCopies, isSquaredOff, peakLevel } from "../recording-checks.ts";
import { type Problem, type Verdict, verdictOf } from "../verdict.ts";
import type { AnalysedTake } from "./analysed-take.ts";
import { cutPaths } from "./cut-paths.ts";
import { problemOf } from "./faults.ts";
import { judgeReading, type Purpose, whyUnread } from "./judge-reading.ts";
import { judgeTakes } from "./judge-takes.ts";
import { measuredBand } from "./measured-band.ts";
import { readTake, sweptPart } from "./read-take.ts";

/** A recording of a plan's sweeps, made with one microphone held at one ear. */
export interface EarTake {
  ear: "left" | "right";
  /** If it has several channels, as a phone's may, the clearest is used. */
  recording: Recording;
  /** Where the head was, relative to the seat, as a tracker gives it. */
  pose?: Pose;
}

/** The rate of the oldest Bluetooth headsets. */
export const LOWEST_TAKE_RATE_HZ = 8000;
/** No phone records more. Of an interface's many inputs, the loudest are tried. */
const MOST_CHANNELS = 4;

function analyzeChannel(plan: SweepPlan, recording: Recording, purpose: Purpose): Omit<AnalysedTake, "ear"> {
  const {
    sampleRate,
    channels: [samples],
  } = recording;
  const location = locateAmongSounds(plan, recording);
  // A knock before or after the sweeps may clip, and does no harm.
  const swept = location ? sweptPart(plan, samples, sampleRate, location.startFrame) : samples;
  const level = peakLevel(swept);
  const isClipped = location !== undefined && (level.isClipped || isSquaredOff(swept, sampleRate));
  const judged = (others: Problem[], signalToNoiseDb: number): Pick<AnalysedTake, "problems" | "verdict"> => {
    const problems = isClipped
      ? [problemOf("clipping"), ...others.filter(({ fault }) => fault !== "processing")]
      : [
          ...(location && crowdsFullScale(swept, sampleRate) ? [problemOf("clipping", false)] : []),
          ...others,
        ];
    return {
      problems,
      verdict: { faults: [], ...verdictOf(problems, { signalToNoiseDb, peak: level.peak, isClipped }) },
    };
  };
  const unread = whyUnread(plan, recording, location);
  if (unread) {
    const responses = plan.swept.map(() => new Float32Array(Math.round(plan.responseSeconds * sampleRate)));
    return {
      sampleRate,
      responses,
      latencySeconds: 0,
      driftPpm: 0,
      paths: [],
      bandHz: [0, 0],
      ...judged([unread], 0),
    };
  }
  const reading = readTake(plan, recording, location?.referenceFrames as number[]);
  const {
    paths,
    clock: { driftPpm },
  } = reading;
  const band = measuredBand(plan, paths);
  return {
    ...cutPaths(plan, paths, driftPpm),
    latencySeconds: reading.latencySeconds,
    driftPpm,
    paths,
    bandHz: band.bandHz,
    ...judged(judgeReading(plan, reading, band, purpose), band.signalToNoiseDb),
  };
}

/** A poor take gives an `unusable` verdict. Only malformed or oversized input throws. */
export function analyzeTake(
  plan: SweepPlan,
  { recording, ...held }: EarTake,
  purpose: Purpose = "speakers",
): AnalysedTake {
  if (held.ear !== "left" && held.ear !== "right")
    throw new EarfieldError(`The take's ear is ${JSON.stringify(held.ear)}. Give "left" or "right".`);
  checkRecording(plan, recording, LOWEST_TAKE_RATE_HZ);
  const tried = recording.channels
    .map((samples) => ({ samples, energy: energyOf(samples) }))
    .sort((a, b) => b.energy - a.energy)
    .slice(0, MOST_CHANNELS)
    .filter(({ samples }, at, all) => at === 0 || !findCopies([all[0].samples, samples]))
    .map(({ samples }) => analyzeChannel(plan, { ...recording, channels: [samples] }, purpose));
  const rank = ({ verdict }: (typeof tried)[number]): number => (verdict.grade === "unusable" ? 1 : 0);
  tried.sort((a, b) => rank(a) - rank(b) || b.verdict.signalToNoiseDb - a.verdict.signalToNoiseDb);
  return { ...held, ...tried[0] };
}

/** Says whether one ear's take will do, so that it can be made again at once. Some faults show only with both ears. */
export function judgeEarTake(plan: SweepPlan, take: EarTake, rig: RigInput): Verdict {
  const analysed = analyzeTake(plan, take);
  const { verdict, problems } = analysed;
  if (verdict.grade === "unusable") return verdict;
  const all = [...problems, ...judgeTakes(plan, [analysed], rig)];
  return { faults: [], ...verdictOf(all, { ...verdict, peak: dbToGain(verdict.peakDb) }) };
}
