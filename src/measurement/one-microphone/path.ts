import { excerpt, peakIndex } from "../../math/samples.ts";
import { powerToDb } from "../../math/scalar.ts";
import { framesBefore } from "../deconvolve.ts";
import { faded } from "../lag.ts";
import { SPREAD_SECONDS, type SweepPlan } from "../plan.ts";
import { envelopeOf, HALF_THIRD, Stretch, THIRDS_HZ } from "./bands.ts";

/** In a head's shadow, the direct sound may be this much weaker than an echo, and this much earlier. */
const DIRECT = { shareOfPeak: 0.25, reachSeconds: 0.02 };
/** And this much weaker than the echo from a desk. */
const SHADED = { shareOfPeak: 0.125, reachSeconds: 0.003 };
const ENVELOPE_STEPS = 4;
const NOISE_SECONDS = 0.05;
const HEARD_OVER_NOISE = 2;
const LEAD_SECONDS = 0.004;
/** Every microphone passes this band, and neither its edges nor a room's modes ring in it. */
const CORE_HZ = [500, 3400] as const;
/** The head and the desk have answered by then, and what follows is the room. */
const ROOM = { fromSeconds: 0.005, seconds: 0.04 };

/** One deconvolved sweep, and what can be read from it alone. */
export interface Path {
  response: Float32Array;
  sampleRate: number;
  /** Where its direct sound rises, with a fraction. */
  onsetFrame: number;
  /** [third]: its energy, and that of the noise in one second of it. */
  signal: number[];
  noisePerSecond: number[];
  /** Over the core band: all its energy, and the room's share of that. */
  levelDb: number;
  roomDb: number;
  isHeard: boolean;
}

function findOnset(response: Float32Array, sampleRate: number): number {
  const [centre, spread] = [framesBefore(sampleRate), Math.round(SPREAD_SECONDS * sampleRate)];
  const peak = centre - spread + peakIndex(response.subarray(centre - spread, centre + spread));
  const reach = Math.round(DIRECT.reachSeconds * sampleRate);
  const piece = faded(excerpt(response, peak - reach, 2 * reach), reach / 4);
  const envelope = envelopeOf(piece, sampleRate, ENVELOPE_STEPS);
  const height = envelope[peakIndex(envelope)];
  const clear = envelope.findIndex((value) => value >= DIRECT.shareOfPeak * height);
  let at = Math.max(1, clear - Math.round(SHADED.reachSeconds * sampleRate * ENVELOPE_STEPS));
  while (envelope[at] < SHADED.shareOfPeak * height) at++;
  while (envelope[at + 1] > envelope[at]) at++;
  const half = envelope[at] / 2;
  while (at > 0 && envelope[at] > half) at--;
  return (
    peak - reach + (at + ((half - envelope[at]) / (envelope[at + 1] - envelope[at]) || 0)) / ENVELOPE_STEPS
  );
}

/** From `fromSeconds` after a path's onset. */
export function stretchOf(
  { response, sampleRate, onsetFrame }: Pick<Path, "response" | "sampleRate" | "onsetFrame">,
  fromSeconds: number,
  seconds: number,
  fadeSeconds = 0.001,
): Stretch {
  return new Stretch(response, sampleRate, onsetFrame + fromSeconds * sampleRate, seconds, fadeSeconds);
}

export function readPath({ responseSeconds }: SweepPlan, response: Float32Array, sampleRate: number): Path {
  const timed = { response, sampleRate, onsetFrame: findOnset(response, sampleRate) };
  const whole = stretchOf(timed, -LEAD_SECONDS, responseSeconds);
  // Before the sound there may be harmonics, and at the end reverberation, so the quietest stretch is taken.
  const quietFrames = NOISE_SECONDS * sampleRate;
  const quiet = [0, quietFrames, response.length - quietFrames].map(
    (first) => new Stretch(response, sampleRate, first, NOISE_SECONDS, NOISE_SECONDS / 10),
  );
  const noiseIn = (lowHz: number, highHz: number): number =>
    Math.min(...quiet.map((stretch) => stretch.energy(lowHz, highHz))) / NOISE_SECONDS;
  const energy = whole.energy(...CORE_HZ);
  const room = stretchOf(timed, ROOM.fromSeconds, ROOM.seconds).energy(...CORE_HZ);
  return {
    ...timed,
    signal: THIRDS_HZ.map((hertz) => whole.energy(hertz / HALF_THIRD, hertz * HALF_THIRD)),
    // So short a stretch holds few values of a third octave, so an octave is read.
    noisePerSecond: THIRDS_HZ.map((hertz) => noiseIn(hertz / Math.SQRT2, hertz * Math.SQRT2) / 3),
    levelDb: powerToDb(energy),
    isHeard: energy > HEARD_OVER_NOISE * noiseIn(...CORE_HZ) * responseSeconds,
    roomDb: powerToDb(room) - powerToDb(energy),
  };
}
