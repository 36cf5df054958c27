import { readSync } from "node:fs";
import type { Readable } from "node:stream";

/** Node does not document this part of a child's stream, so it is used only if it is there. */
interface WithHandle {
  _handle?: { fd?: number; readStop?(): number } | null;
}

/**
 * Gathers whole frames from a child's pipe. Where the pipe has a descriptor it is read only when polled, which
 * wakes the thread for nothing and allocates nothing. On Windows the stream's own events serve.
 */
export class PipeReader {
  private descriptor: number | undefined;
  private heldBytes = 0;

  /** `take` is told how many frames lie at the start of `bytes`. */
  constructor(
    private readonly pipe: Readable,
    private readonly bytes: Buffer,
    private readonly frameBytes: number,
    private readonly take: (frames: number) => void,
  ) {
    const handle = (pipe as WithHandle)._handle;
    if (handle?.fd !== undefined && handle.fd >= 0 && handle.readStop?.() === 0) this.descriptor = handle.fd;
    else pipe.on("data", (chunk: Buffer) => this.receive(chunk));
  }

  poll(): void {
    const { bytes, descriptor } = this;
    // The number of a closed descriptor may be another file's by now.
    if (descriptor === undefined || this.pipe.destroyed) return;
    for (let isFull = true; isFull; ) {
      const room = bytes.length - this.heldBytes;
      let count: number;
      try {
        count = readSync(descriptor, bytes, this.heldBytes, room, null);
      } catch {
        // Nothing has arrived. A broken pipe is reported by the program's exit.
        return;
      }
      isFull = count === room;
      this.passOn(count);
    }
  }

  /** Call it when the program has ended. A polled stream never sees its own end. */
  finish(): void {
    this.poll();
    if (this.descriptor !== undefined) this.pipe.destroy();
  }

  private receive(chunk: Buffer): void {
    for (let taken = 0; taken < chunk.length; ) {
      const count = chunk.copy(this.bytes, this.heldBytes, taken);
      taken += count;
      this.passOn(count);
    }
  }

  private passOn(newBytes: number): void {
    const total = this.heldBytes + newBytes;
    this.heldBytes = total % this.frameBytes;
    this.take((total - this.heldBytes) / this.frameBytes);
    this.bytes.copyWithin(0, total - this.heldBytes, total);
  }
}
