import { EarfieldError } from "../../errors.ts";
import { counted } from "../../io/counted.ts";
import { FLOAT_BYTES } from "../../io/wav/wav-encode.ts";
import { looksLikeWav, otherSoundFormat } from "../../io/wav/wav-header.ts";
import { reportWarnings } from "../../node/terminal/report.ts";

/** Enough to tell a sound file by. */
const MAGIC_BYTES = 12;
/** Integers, read as float32, are often this large. No sound is. */
const VAST = 2 ** 40;
/** A few may be glitches. So many arrive before the filters' delay has let them out. */
const MAX_VAST_SAMPLES = 32;

/** Whole frames of little-endian float32, out of bytes that arrive in pieces of any size. */
export class RawInput {
  private readonly chunks: AsyncIterator<Buffer>;
  private pending: Buffer = Buffer.alloc(0);
  private started = false;
  private ended = false;
  private interrupt?: () => void;
  private vastSamples = 0;
  private warnedOfNonFinite = false;

  constructor(
    source: AsyncIterable<Buffer>,
    readonly channels: number,
    readonly sampleRate: number,
  ) {
    this.chunks = source[Symbol.asyncIterator]();
  }

  /** Fills `blocks`, with silence once the input has ended. Returns how many frames came from the input. */
  async read(blocks: Float32Array[]): Promise<number> {
    const frameBytes = this.channels * FLOAT_BYTES;
    if (!this.started) {
      await this.gather(MAGIC_BYTES);
      this.refuseSoundFile();
      this.started = true;
    }
    await this.gather(blocks[0].length * frameBytes);
    const frames = Math.min(blocks[0].length, Math.floor(this.pending.length / frameBytes));
    for (let frame = 0, offset = 0; frame < frames; frame++) {
      for (let channel = 0; channel < this.channels; channel++, offset += FLOAT_BYTES) {
        const sample = this.pending.readFloatLE(offset);
        blocks[channel][frame] = Math.abs(sample) < VAST ? sample : this.admit(sample);
      }
    }
    for (const block of blocks) block.fill(0, frames);
    this.pending = this.pending.subarray(frames * frameBytes);
    return frames;
  }

  /** Waits for nothing more, even in a `read` that has begun. */
  end(): void {
    this.ended = true;
    this.interrupt?.();
  }

  /** Call it once the input has run out. */
  reportLeftover(): void {
    if (this.pending.length === 0) return;
    reportWarnings([
      `The input ended ${counted(this.pending.length, "byte")} into a frame, which was dropped. Check that it is float32 with ${counted(this.channels, "channel")}.`,
    ]);
  }

  private async gather(bytes: number): Promise<void> {
    while (this.pending.length < bytes && !this.ended) {
      const next = await new Promise<IteratorResult<Buffer> | undefined>((resolve, reject) => {
        this.interrupt = () => resolve(undefined);
        this.chunks.next().then(resolve, reject);
      });
      if (!next || next.done) this.ended = true;
      else this.pending = this.pending.length > 0 ? Buffer.concat([this.pending, next.value]) : next.value;
    }
  }

  private get cure(): string {
    return `\`sox FILE -t f32 -r ${this.sampleRate} -c ${this.channels} -\``;
  }

  private refuseSoundFile(): void {
    // An MPEG frame's first bytes are too like a sample's to go by.
    const other = this.pending[0] === 0xff ? undefined : otherSoundFormat(this.pending);
    const format = looksLikeWav(this.pending) ? "WAV" : other;
    if (format) {
      throw new EarfieldError(
        `The input is ${format}, but stream takes raw float32 with no header. Pipe it in with ${this.cure}.`,
      );
    }
  }

  private admit(sample: number): number {
    if (Number.isFinite(sample)) {
      if (++this.vastSamples <= MAX_VAST_SAMPLES) return sample;
      throw new EarfieldError(
        `The input is not little-endian float32: it would play as loud noise. Set its format, as in ${this.cure}.`,
      );
    }
    if (!this.warnedOfNonFinite)
      reportWarnings(["The input holds NaN or infinite samples, taken as silence."]);
    this.warnedOfNonFinite = true;
    return 0;
  }
}
