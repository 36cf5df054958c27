const FADE_SECONDS = 0.02;
const BURST_SECONDS = 0.3;
const PERIOD_SECONDS = 0.5;
/** About the noise's largest sample, before the volume. */
const NOISE_PEAK = 0.1;
/** The noise is softened above the first, and kept from small drivers below the second. */
const LOW_PASS_HZ = 3000;
const HIGH_PASS_HZ = 200;

const raisedCosine = (fraction: number): number => 0.5 - 0.5 * Math.cos(Math.PI * fraction);

/** Puts bursts of noise on one output in place of the programme. Every change fades. It never allocates. */
export class OutputSolo {
  private wanted = -1;
  private sounding = -1;
  private readonly fadeFrames: number;
  private readonly burstFrames: number;
  private readonly periodFrames: number;
  private readonly lowPassStep: number;
  private readonly highPassStep: number;
  /** How far each has faded in, in frames. */
  private programmeFrames: number;
  private noiseFrames = 0;
  private frameInPeriod = 0;
  private readonly seed = Int32Array.of(1);
  /** The states of the two one-pole filters. */
  private readonly poles = new Float64Array(2);

  constructor(sampleRate: number) {
    this.fadeFrames = Math.round(FADE_SECONDS * sampleRate);
    this.burstFrames = Math.round(BURST_SECONDS * sampleRate);
    this.periodFrames = Math.round(PERIOD_SECONDS * sampleRate);
    this.lowPassStep = 1 - Math.exp((-2 * Math.PI * LOW_PASS_HZ) / sampleRate);
    this.highPassStep = 1 - Math.exp((-2 * Math.PI * HIGH_PASS_HZ) / sampleRate);
    this.programmeFrames = this.fadeFrames;
  }

  select(output: number | null): void {
    this.wanted = output ?? -1;
  }

  process(channels: Float32Array[]): void {
    const { fadeFrames, wanted, poles, seed } = this;
    if (wanted < 0 && this.noiseFrames === 0 && this.programmeFrames === fadeFrames) return;
    for (let frame = 0; frame < channels[0].length; frame++) {
      if (this.noiseFrames === 0 && this.sounding !== wanted) {
        this.sounding = wanted;
        this.frameInPeriod = 0;
      }
      const isOn = wanted >= 0 && this.sounding === wanted && this.frameInPeriod < this.burstFrames;
      this.frameInPeriod = (this.frameInPeriod + 1) % this.periodFrames;
      this.noiseFrames = Math.max(0, Math.min(fadeFrames, this.noiseFrames + (isOn ? 1 : -1)));
      this.programmeFrames = Math.max(0, Math.min(fadeFrames, this.programmeFrames + (wanted < 0 ? 1 : -1)));

      const programmeGain = raisedCosine(this.programmeFrames / fadeFrames);
      for (let channel = 0; channel < channels.length; channel++) channels[channel][frame] *= programmeGain;
      if (this.noiseFrames === 0) continue;
      // Marsaglia's xorshift32.
      seed[0] ^= seed[0] << 13;
      seed[0] ^= seed[0] >>> 17;
      seed[0] ^= seed[0] << 5;
      poles[0] += this.lowPassStep * (seed[0] / 2 ** 31 - poles[0]);
      poles[1] += this.highPassStep * (poles[0] - poles[1]);
      channels[this.sounding][frame] +=
        NOISE_PEAK * raisedCosine(this.noiseFrames / fadeFrames) * (poles[0] - poles[1]);
    }
  }
}
