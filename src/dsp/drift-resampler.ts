export const RESAMPLER_TAPS = 32;
/** Coefficients are tabulated at this many fractions of a frame, and interpolated in between. */
const PHASES = 256;
const KAISER_BETA = 9.5;
/** Channels are summed four at a time, to load each coefficient once for all four. */
const LANES = 4;

/** The modified Bessel function I₀, from its power series. */
function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

/** sinc(t) · I₀(β √(1 − (t / half)²)) / I₀(β), a Kaiser-windowed sinc, for |t| ≤ half. */
export function windowedSinc(t: number, half: number): number {
  const window = besselI0(KAISER_BETA * Math.sqrt(1 - (t / half) ** 2)) / besselI0(KAISER_BETA);
  return t === 0 ? 1 : (window * Math.sin(Math.PI * t)) / (Math.PI * t);
}

/** [PHASES + 1][RESAMPLER_TAPS] */
function tabulate(): Float64Array {
  const half = RESAMPLER_TAPS / 2;
  return Float64Array.from({ length: (PHASES + 1) * RESAMPLER_TAPS }, (_, index) => {
    const t = (index % RESAMPLER_TAPS) - (half - 1) - Math.floor(index / RESAMPLER_TAPS) / PHASES;
    return windowedSinc(t, half);
  });
}

/** A queue of frames that is read at a speed near 1. All channels share one position, and so stay in phase. */
export class DriftResampler {
  private readonly table = tabulate();
  private readonly coefficients = new Float64Array(RESAMPLER_TAPS);
  /** [frame][channel] */
  private readonly samples: Float32Array;
  private readonly roomFrames: number;
  private endFrame = 0;
  /** Where the next frame's taps start. */
  private position = 0;

  constructor(
    private readonly channels: number,
    capacityFrames: number,
  ) {
    // Twice the room, so that the queue is seldom moved back to the start.
    this.roomFrames = 2 * (capacityFrames + RESAMPLER_TAPS);
    this.samples = new Float32Array(this.roomFrames * channels + LANES);
  }

  /** The frames that can be read. The caller keeps this within the capacity. */
  get frames(): number {
    return Math.max(0, this.endFrame - this.position - RESAMPLER_TAPS);
  }

  /** `block` is [channel][frame]. */
  write(block: Float32Array): void {
    const { channels, samples } = this;
    const frames = block.length / channels;
    this.makeRoom(frames);
    for (let channel = 0; channel < channels; channel++) {
      for (let frame = 0; frame < frames; frame++) {
        samples[(this.endFrame + frame) * channels + channel] = block[channel * frames + frame];
      }
    }
    this.endFrame += frames;
  }

  /** Appends the first `frames` of `block`, which is [frame][channel]. */
  writeInterleaved(block: Float32Array, frames: number): void {
    this.makeRoom(frames);
    const { samples } = this;
    const start = this.endFrame * this.channels;
    for (let index = 0; index < frames * this.channels; index++) samples[start + index] = block[index];
    this.endFrame += frames;
  }

  writeSilence(frames: number): void {
    this.makeRoom(frames);
    this.samples.fill(0, this.endFrame * this.channels, (this.endFrame + frames) * this.channels);
    this.endFrame += frames;
  }

  private makeRoom(frames: number): void {
    if (this.endFrame + frames <= this.roomFrames) return;
    const first = Math.floor(this.position);
    this.samples.copyWithin(0, first * this.channels, this.endFrame * this.channels);
    this.endFrame -= first;
    this.position -= first;
  }

  /** Moves on to a whole frame, about `frames` later. */
  skip(frames: number): void {
    this.position = Math.round(this.position + frames);
  }

  /** What `readFrame` gives at speed 1 and gain 1 from a whole frame, for all of `into`, but not rounded or bounded. */
  copyFrames(into: Float32Array): void {
    const { channels, samples } = this;
    const start = (this.position + RESAMPLER_TAPS / 2 - 1) * channels;
    for (let index = 0; index < into.length; index++) into[index] = samples[start + index];
    this.position += into.length / channels;
  }

  /** Forgets all but the newest `frames`. */
  keepNewest(frames: number): void {
    this.position = Math.max(this.position, this.endFrame - RESAMPLER_TAPS - frames);
  }

  clear(): void {
    this.endFrame = 0;
    this.position = 0;
  }

  /** Writes one interleaved frame at `offset`, within ±1, and moves on by `speed` frames. */
  readFrame(into: Float32Array, offset: number, speed: number, gain: number): void {
    const { channels, samples, coefficients, table } = this;
    const first = Math.floor(this.position);
    const phase = (this.position - first) * PHASES;
    const row = Math.floor(phase) * RESAMPLER_TAPS;
    const between = phase - Math.floor(phase);
    this.position += speed;
    if (channels === 2) {
      // Stereo may play all day, and one pass costs it half as much.
      let left = 0;
      let right = 0;
      for (let tap = row, at = 2 * first; tap < row + RESAMPLER_TAPS; tap++, at += 2) {
        const lower = table[tap];
        const coefficient = lower + between * (table[tap + RESAMPLER_TAPS] - lower);
        left += coefficient * samples[at];
        right += coefficient * samples[at + 1];
      }
      into[offset] = withinFullScale(gain * left);
      into[offset + 1] = withinFullScale(gain * right);
      return;
    }
    for (let tap = 0; tap < RESAMPLER_TAPS; tap++) {
      const lower = table[row + tap];
      coefficients[tap] = gain * (lower + between * (table[row + RESAMPLER_TAPS + tap] - lower));
    }
    for (let channel = 0; channel < channels; channel += LANES) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let tap = 0, at = first * channels + channel; tap < RESAMPLER_TAPS; tap++, at += channels) {
        const coefficient = coefficients[tap];
        a += coefficient * samples[at];
        b += coefficient * samples[at + 1];
        c += coefficient * samples[at + 2];
        d += coefficient * samples[at + 3];
      }
      into[offset + channel] = withinFullScale(a);
      if (channel + 1 < channels) into[offset + channel + 1] = withinFullScale(b);
      if (channel + 2 < channels) into[offset + channel + 2] = withinFullScale(c);
      if (channel + 3 < channels) into[offset + channel + 3] = withinFullScale(d);
    }
  }
}

const withinFullScale = (sample: number): number => Math.min(1, Math.max(sample, -1));
