import type { Trial } from "./run.ts";

// The stimuli of Majdak, Masiero and Fels (2013), section II D.
const BURST_SECONDS = 0.5;
const RAMP_SECONDS = 0.01;
const ROVE_DB = 5;
const POLAR_DEG = { from: -30, to: 210 };

const DEGREE = Math.PI / 180;
const toTenths = (value: number): number => Math.round(10 * value) / 10;

/** Uniform on [0, 1): a Weyl sequence through MurmurHash3's finaliser, so that near seeds are unrelated. */
function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) >>> 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** A uniform polar angle and a uniform sine of the lateral angle spread the targets evenly over the sphere. */
export function planTrials(conditions: number, trialsEach: number, seed: number): Trial[] {
  const random = seededRandom(seed);
  const draw = (condition: number): Trial => {
    const left = 2 * random() - 1;
    const polar = (POLAR_DEG.from + (POLAR_DEG.to - POLAR_DEG.from) * random()) * DEGREE;
    const radius = Math.sqrt(1 - left ** 2);
    const target = {
      azimuth: toTenths(Math.atan2(left, radius * Math.cos(polar)) / DEGREE),
      elevation: toTenths(Math.asin(radius * Math.sin(polar)) / DEGREE),
    };
    const roveDb = toTenths(ROVE_DB * (2 * random() - 1));
    return { condition, target, roveDb, noiseSeed: random() * 2 ** 32 };
  };
  return Array.from({ length: conditions * trialsEach }, (_, at) => ({
    trial: draw(at % conditions),
    place: random(),
  }))
    .sort((a, b) => a.place - b.place)
    .map(({ trial }) => trial);
}

/** Gaussian white noise (Box–Muller) between raised-cosine ramps. `levelDb` is its RMS, of full scale. */
export function noiseBurst(seed: number, levelDb: number, sampleRate: number): Float32Array<ArrayBuffer> {
  const random = seededRandom(seed);
  const length = Math.round(BURST_SECONDS * sampleRate);
  const rms = 10 ** (levelDb / 20);
  return Float32Array.from({ length }, (_, frame) => {
    const ramp = Math.min(1, Math.min(frame, length - 1 - frame) / (RAMP_SECONDS * sampleRate));
    const gaussian = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    return rms * gaussian * Math.sin((Math.PI / 2) * ramp) ** 2;
  });
}
