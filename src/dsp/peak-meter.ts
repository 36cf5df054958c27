/** Levels fall by 20 dB in this time. */
const FALL_SECONDS = 0.25;
const FLOOR = 1e-6;

/** Each channel's recent peak: it rises at once, and falls steadily. Only the constructor allocates. */
export class PeakMeter {
  readonly levels: Float32Array;

  constructor(
    channels: number,
    private readonly sampleRate: number,
  ) {
    this.levels = new Float32Array(channels);
  }

  process(channels: Float32Array[]): void {
    const fall = 0.1 ** (channels[0].length / (FALL_SECONDS * this.sampleRate));
    for (let channel = 0; channel < channels.length; channel++) {
      const samples = channels[channel];
      let peak = this.levels[channel] * fall;
      for (let frame = 0; frame < samples.length; frame++) {
        const magnitude = Math.abs(samples[frame]);
        if (magnitude > peak) peak = magnitude;
      }
      this.levels[channel] = peak < FLOOR ? 0 : peak;
    }
  }
}
