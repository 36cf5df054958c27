// A steady tone with a pip every two seconds, and a listener that finds the breaks in it and times the pips.
const RATE = 48_000;
const [TONE_HZ, PIP_HZ] = [440, 3000];
export const PIP_PERIOD_SECONDS = 2;
const PIP_FRAMES = 960;
const AMPLITUDE = 0.1;
const BLOCK_FRAMES = 240;
/** Faults closer together than this are one dropout. */
const APART_FRAMES = RATE / 4;
/** One frame lost or repeated leaves up to 0.17 of the tone's level. */
const CLICK_SHARE = 0.02;
const QUIET_SHARE = 0.1;

/** One period, as raw stereo float32. */
export function toneWithPip(): Buffer {
  const samples = new Float32Array(2 * PIP_PERIOD_SECONDS * RATE).map((_, at) => {
    const frame = at >> 1;
    const wave = (hertz: number): number => Math.sin((2 * Math.PI * hertz * frame) / RATE);
    const envelope = frame < PIP_FRAMES ? Math.sin((Math.PI * frame) / PIP_FRAMES) ** 2 : 0;
    return AMPLITUDE * (wave(TONE_HZ) + envelope * wave(PIP_HZ));
  });
  return Buffer.from(samples.buffer);
}

/** x[n] − 2 cos ω x[n−1] + x[n−2] is zero for a sine of that frequency. */
function notch(hertz: number): (sample: number) => number {
  const twoCos = 2 * Math.cos((2 * Math.PI * hertz) / RATE);
  const past = new Float64Array(2);
  return (sample) => {
    const rest = sample - twoCos * past[0] + past[1];
    past[1] = past[0];
    past[0] = sample;
    return rest;
  };
}

/** Listens to the left channel. A dropout is a click, or 5 ms in which the tone is 20 dB down. */
export class ToneWatch {
  dropouts = 0;
  /** When the latest pip's loudest frame arrived, by `performance.now()`. */
  pipMs = Number.NaN;
  private readonly notches = [TONE_HZ, PIP_HZ, PIP_HZ].map(notch);
  private rest = Buffer.alloc(0);
  private frame = 0;
  private faultFrame = -APART_FRAMES;
  private level = 0;
  private blockPeak = 0;
  private pip = { peak: 0, frame: 0, arrivalMs: 0 };

  constructor(private readonly onPip: (arrivalMs: number) => void = () => undefined) {}

  readonly take = (chunk: Buffer): void => {
    const nowMs = performance.now();
    const bytes = Buffer.concat([this.rest, chunk]);
    const frames = bytes.length >> 3;
    for (let at = 0; at < frames; at++)
      this.judge(bytes.readFloatLE(8 * at), nowMs - ((frames - at) * 1000) / RATE);
    this.rest = bytes.subarray(8 * frames);
  };

  private judge(sample: number, arrivalMs: number): void {
    const frame = this.frame++;
    const withoutTone = this.notches[0](sample);
    let isFault = Math.abs(this.notches[2](this.notches[1](withoutTone))) > CLICK_SHARE * this.level;
    this.blockPeak = Math.max(this.blockPeak, Math.abs(sample));
    if (frame % BLOCK_FRAMES === 0) {
      isFault ||= this.blockPeak <= QUIET_SHARE * this.level;
      this.level += 0.01 * (this.blockPeak - this.level);
      this.blockPeak = 0;
    }
    if (isFault) {
      if (frame - this.faultFrame > APART_FRAMES) this.dropouts++;
      this.faultFrame = frame;
    }
    if (Math.abs(withoutTone) > Math.max(this.pip.peak, CLICK_SHARE * this.level))
      this.pip = { peak: Math.abs(withoutTone), frame, arrivalMs };
    else if (this.pip.peak > 0 && frame - this.pip.frame > PIP_FRAMES) {
      this.pip.peak = 0;
      if (frame - this.faultFrame < APART_FRAMES) return;
      this.pipMs = this.pip.arrivalMs;
      this.onPip(this.pipMs);
    }
  }
}
