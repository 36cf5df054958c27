import { FLOAT_BYTES } from "./wasm.ts";

// Copies between a caller's channels and kernel memory. `subarray` would allocate, so a copy is either one
// `set` of a whole array or a plain loop.

/** The number of frames that a call to `process` covers. */
export function frameCountOf(inputs: Float32Array[], outputs: Float32Array[]): number {
  if (outputs.length > 0) return outputs[0].length;
  return inputs.length > 0 ? inputs[0].length : 0;
}

/** Copies `frames` frames from `offset` on. A channel that is missing, or ends early, is silence. */
export function readChannel(
  heap: Float32Array,
  address: number,
  channel: Float32Array | undefined,
  offset: number,
  frames: number,
): void {
  const index = address / FLOAT_BYTES;
  let frame = 0;
  if (channel) {
    if (offset === 0 && channel.length === frames) {
      heap.set(channel, index);
      return;
    }
    const available = Math.min(frames, channel.length - offset);
    for (; frame < available; frame++) heap[index + frame] = channel[offset + frame];
  }
  if (frame < frames) heap.fill(0, index + frame, index + frames);
}

/** Views of [row][frames] in kernel memory, made once for `writeChannels`. */
export function viewRows(heap: Float32Array, address: number, rows: number, frames: number): Float32Array[] {
  const index = address / FLOAT_BYTES;
  return Array.from({ length: rows }, (_, row) =>
    heap.subarray(index + row * frames, index + (row + 1) * frames),
  );
}

/** Copies `frames` frames of each row, from `start` on, to its channel at `offset`. */
export function writeChannels(
  channels: Float32Array[],
  offset: number,
  rows: Float32Array[],
  start: number,
  frames: number,
): void {
  const count = Math.min(channels.length, rows.length);
  for (let index = 0; index < count; index++) {
    const channel = channels[index];
    const row = rows[index];
    if (frames === row.length && offset + frames <= channel.length) channel.set(row, offset);
    else for (let frame = 0; frame < frames; frame++) channel[offset + frame] = row[start + frame];
  }
}
