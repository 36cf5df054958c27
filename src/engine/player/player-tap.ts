import { PLAYER_BLOCK_FRAMES } from "./player-protocol.ts";

/** [channel][PLAYER_BLOCK_FRAMES], which arrives zeroed. */
type Block = Float32Array<ArrayBuffer>;

/** As much of a MessagePort as is the same in a worklet and in a test. */
interface BlockPort {
  postMessage(block: Block, transfer: ArrayBuffer[]): void;
}

/** One engine's part in a tap. */
export class TapSource {
  /** The last quantum that it added to. */
  quantum = -1;
  /** How far it has faded in, in frames. */
  fadedFrames = 0;
  isLeaving = false;
}

/**
 * On the audio thread: sums the engines that share a player, and sends full blocks by transfer. It counts
 * quanta itself, so that nothing depends on the order in which the engines run.
 */
export class PlayerTap {
  private readonly spare: Block[] = [];
  /** Being filled, oldest first. A quantum may span several. */
  private readonly open: Block[] = [];
  private readonly transferList = [new ArrayBuffer(0)];
  /** Where the present quantum starts in the first open block. */
  private offset = 0;
  private quantum = 0;
  private sources = 0;
  private added = 0;

  constructor(
    private readonly port: BlockPort,
    private readonly fadeFrames: number,
  ) {}

  takeBack(block: Block): void {
    this.spare.push(block);
  }

  join(): TapSource {
    this.sources++;
    return new TapSource();
  }

  /** Returns false once a leaving source has faded out, after which it must not be added again. */
  add(source: TapSource, channels: Float32Array[]): boolean {
    const frames = channels[0].length;
    // A source that comes round twice shows that another has stopped running.
    if (source.quantum === this.quantum) this.finishQuantum(frames);
    source.quantum = this.quantum;
    const end = this.offset + frames;
    while (this.open.length * PLAYER_BLOCK_FRAMES < end && this.spare.length > 0) {
      this.open.push(this.spare.pop() as Block);
    }
    if (this.open.length * PLAYER_BLOCK_FRAMES >= end) this.mix(source, channels);
    else source.fadedFrames = 0;

    const hasLeft = source.isLeaving && source.fadedFrames === 0;
    if (hasLeft) this.sources--;
    else this.added++;
    if (this.added >= this.sources) this.finishQuantum(frames);
    return !hasLeft;
  }

  private mix(source: TapSource, channels: Float32Array[]): void {
    const { fadeFrames } = this;
    const frames = channels[0].length;
    // Fading while the last buffers go keeps a stalled worker from leaving a cut in the sound.
    const isRunningOut = this.spare.length * PLAYER_BLOCK_FRAMES < fadeFrames + frames;
    const step = source.isLeaving || isRunningOut ? -1 : 1;
    for (let start = 0; start < frames; ) {
      const block = this.open[Math.floor((this.offset + start) / PLAYER_BLOCK_FRAMES)];
      const at = (this.offset + start) % PLAYER_BLOCK_FRAMES;
      source.fadedFrames = Math.max(0, Math.min(fadeFrames, source.fadedFrames + step));
      const isSteady = source.fadedFrames === fadeFrames;
      const count = isSteady ? Math.min(frames - start, PLAYER_BLOCK_FRAMES - at) : 1;
      const gain = 0.5 - 0.5 * Math.cos((Math.PI * source.fadedFrames) / fadeFrames);
      for (let channel = 0; channel < channels.length; channel++) {
        const samples = channels[channel];
        const row = channel * PLAYER_BLOCK_FRAMES + at;
        for (let frame = 0; frame < count; frame++) block[row + frame] += gain * samples[start + frame];
      }
      start += count;
    }
  }

  private finishQuantum(frames: number): void {
    this.quantum++;
    this.added = 0;
    if (this.open.length * PLAYER_BLOCK_FRAMES < this.offset + frames) return;
    for (this.offset += frames; this.offset >= PLAYER_BLOCK_FRAMES; this.offset -= PLAYER_BLOCK_FRAMES) {
      const block = this.open.shift() as Block;
      this.transferList[0] = block.buffer;
      this.port.postMessage(block, this.transferList);
    }
  }
}
