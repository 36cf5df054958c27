import type { Rig } from "earfield";
import type { SweepPlan } from "earfield/measure";

export const LEVEL_RANGE_DB = [-50, -6] as const;

/** The time in which the room's own noise is heard. */
const LEAD_SECONDS = 0.3;
const BURST_SECONDS = 0.35;
const PERIOD_SECONDS = 0.6;
/** Where a speaker covers all of this, its noise is kept to it: clear of both rumble and hiss. */
const NOISE_BAND_HZ = [200, 8000];
const STEP_SECONDS = 0.01;
/** Left out at each end of a burst. */
const EDGE_STEPS = 4;
/** Sweeps dwell on each resonance, and so peak higher than noise does. */
const MAX_PEAK_DB = -10;
const MIN_ABOVE_NOISE_DB = 15;
const SILENCE_DB = -100;
/** How much the balance between the ears must lean the wrong way. */
const SWAPPED_DB = 1;

export interface LevelCheck {
  verdict: "good" | "quiet" | "clipping" | "swapped";
  peakDb: number;
  /** For the speaker or the microphone that came out worst. */
  aboveNoiseDb: number;
  /** Counted from 0. Empty when nothing at all was heard. */
  unheardSpeakers: number[];
  deafMicrophones: number[];
}

const toDb = (power: number): number => Math.max(SILENCE_DB, 10 * Math.log10(power));
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const burstStartSeconds = (speaker: number): number => LEAD_SECONDS + speaker * PERIOD_SECONDS;

async function renderBurst(
  [lowHz, highHz]: number[],
  peak: number,
  sampleRate: number,
): Promise<Float32Array> {
  const length = Math.round(BURST_SECONDS * sampleRate);
  const context = new OfflineAudioContext(1, length, sampleRate);
  const buffer = context.createBuffer(1, length, sampleRate);
  const fade = (frame: number): number => Math.min(1, 10 * Math.sin((Math.PI * frame) / length) ** 2);
  buffer.copyToChannel(
    Float32Array.from({ length }, (_, frame) => fade(frame) * (2 * Math.random() - 1)),
    0,
  );
  const noise = new AudioBufferSourceNode(context, { buffer });
  noise
    .connect(new BiquadFilterNode(context, { type: "highpass", frequency: lowHz }))
    .connect(new BiquadFilterNode(context, { type: "lowpass", frequency: highHz }))
    .connect(context.destination);
  noise.start();
  const burst = (await context.startRendering()).getChannelData(0);
  const highest = burst.reduce((most, sample) => Math.max(most, Math.abs(sample)), Number.EPSILON);
  return burst.map((sample) => (sample * peak) / highest);
}

/** [speaker][frame]: a burst of noise for each in turn, inside the band of its sweep and with the same peak. */
export function noiseBursts({ swept, amplitude, sampleRate }: SweepPlan): Promise<Float32Array[]> {
  return Promise.all(
    swept.map(async ({ lowHz, highHz, gain }, speaker) => {
      const isWide = lowHz <= NOISE_BAND_HZ[0] && highHz >= NOISE_BAND_HZ[1];
      const burst = await renderBurst(isWide ? NOISE_BAND_HZ : [lowHz, highHz], amplitude * gain, sampleRate);
      const signal = new Float32Array(Math.round(burstStartSeconds(swept.length) * sampleRate));
      signal.set(burst, Math.round(burstStartSeconds(speaker) * sampleRate));
      return signal;
    }),
  );
}

/** The power in each step, about that step's mean, which leaves out offset and rumble. */
function envelope(samples: Float32Array, sampleRate: number): number[] {
  const frames = Math.round(STEP_SECONDS * sampleRate);
  return Array.from({ length: Math.floor(samples.length / frames) }, (_, step) => {
    const block = samples.subarray(step * frames, (step + 1) * frames);
    const offset = block.reduce((sum, sample) => sum + sample, 0) / frames;
    return block.reduce((sum, sample) => sum + (sample - offset) ** 2, 0) / frames;
  });
}

/** Compares the leftmost speaker with the rightmost, so that unequal microphones cancel out. */
function areSwapped({ speakers, listeners: [seat] }: Rig, levelsDb: number[][]): boolean {
  const leftward = speakers.map(({ position: [x, y] }) =>
    Math.sin(Math.atan2(y - seat.position[1], x - seat.position[0]) - (seat.yaw * Math.PI) / 180),
  );
  const [left, right] = [Math.max(...leftward), Math.min(...leftward)].map(
    (side) => levelsDb[leftward.indexOf(side)],
  );
  return left[0] - left[1] - (right[0] - right[1]) < -SWAPPED_DB;
}

/** Judges a recording of `noiseBursts`, whose delay is unknown. */
export function judgeLevels(rig: Rig, channels: Float32Array[], sampleRate: number): LevelCheck {
  const envelopes = channels.map((samples) => envelope(samples, sampleRate));
  const toSteps = (seconds: number): number => Math.round(seconds / STEP_SECONDS);
  /** [speaker][microphone] */
  const powersAt = (lag: number, edge: number): number[][] =>
    rig.speakers.map((_, speaker) => {
      const start = lag + toSteps(burstStartSeconds(speaker));
      return envelopes.map((powers) =>
        mean(powers.slice(start + edge, start + toSteps(BURST_SECONDS) - edge)),
      );
    });
  const lags = envelopes[0].length - toSteps(burstStartSeconds(rig.speakers.length - 1) + BURST_SECONDS);
  const fits = Array.from({ length: lags }, (_, lag) => mean(powersAt(lag, 0).flat().map(Math.sqrt)));
  // With a speaker silent, two lags can fit alike. The shorter is the likelier.
  const bestFit = Math.max(...fits);
  const lag = fits.findIndex((fit) => fit >= 0.97 * bestFit);

  const levelsDb = powersAt(lag, EDGE_STEPS).map((powers) => powers.map(toDb));
  const noiseDb = envelopes.map((powers) => toDb(mean(powers.slice(0, toSteps(LEAD_SECONDS)))));
  const marginsDb = levelsDb.map((levels) => levels.map((level, microphone) => level - noiseDb[microphone]));
  const bySpeaker = marginsDb.map((margins) => Math.max(...margins));
  const byMicrophone = channels.map((_, microphone) => Math.max(...marginsDb.map((one) => one[microphone])));
  const aboveNoiseDb = Math.min(...bySpeaker, ...byMicrophone);
  const isAnyHeard = Math.max(...bySpeaker) >= MIN_ABOVE_NOISE_DB;
  const faint = (margins: number[]): number[] =>
    margins.flatMap((margin, at) => (isAnyHeard && margin < MIN_ABOVE_NOISE_DB ? at : []));
  const peaks = channels.map((samples) => samples.reduce((most, sample) => Math.max(most, sample ** 2), 0));
  const peakDb = toDb(Math.max(...peaks));

  let verdict: LevelCheck["verdict"] = "good";
  if (peakDb > MAX_PEAK_DB) verdict = "clipping";
  else if (aboveNoiseDb < MIN_ABOVE_NOISE_DB) verdict = "quiet";
  else if (areSwapped(rig, levelsDb)) verdict = "swapped";
  return {
    verdict,
    peakDb,
    aboveNoiseDb,
    unheardSpeakers: faint(bySpeaker),
    deafMicrophones: faint(byMicrophone),
  };
}
