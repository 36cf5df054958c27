import { toBuffer } from "osc-min";

export const hex = (text: string): number[] =>
  text
    .trim()
    .split(/\s+/)
    .map((byte) => Number.parseInt(byte, 16));

/** A run of three-byte MIDI messages. */
export function midiMessages(text: string): number[][] {
  const bytes = hex(text);
  return Array.from({ length: bytes.length / 3 }, (_, at) => bytes.slice(3 * at, 3 * at + 3));
}

/** In OpenTrack's own order and signs. */
export function openTrackPacket(...values: number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(8 * values.length));
  for (const [at, value] of values.entries()) view.setFloat64(8 * at, value, true);
  return new Uint8Array(view.buffer);
}

export function oscPacket(address: string, ...args: number[]): Uint8Array {
  const view = toBuffer({ address, args });
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

export function oscBundle(...packets: Uint8Array[]): Uint8Array {
  const elements = packets.flatMap((packet) => [0, 0, packet.length >> 8, packet.length & 255, ...packet]);
  return Uint8Array.from([...new TextEncoder().encode("#bundle\0"), 0, 0, 0, 0, 0, 0, 0, 1, ...elements]);
}

// Each of these is yaw 30°, pitch 10°, roll −5°.
export const SUPPERWARE_QUATERNION = hex("F0 00 21 42 40 01 0F 33 01 43 7F 58 04 08 F7");
export const MRHEAD_QUATERNION = midiMessages(
  "B0 30 49 B0 10 7D B0 31 5F B0 11 3E B0 32 71 B0 12 39 B0 33 1E B0 13 50",
);
export const MRHEAD_ANGLES = midiMessages("B0 30 55 B0 10 4A B0 31 38 B0 11 3C B0 32 1C B0 12 3E");

/** OpenTrack's CSV log. Each row is the seconds since the last, and the six values sent. Earlier stages differ. */
export function openTrackLog(...rows: number[][]): string {
  const axes = ["TX", "TY", "TZ", "Yaw", "Pitch", "Roll"];
  const headings = ["raw", "corrected", "filtered", "mapped"].flatMap((stage) =>
    axes.map((axis) => stage + axis),
  );
  const lines = rows.map(([seconds, ...sent]) => [
    seconds,
    ...[7, 2, 1, 0].flatMap((offset) => sent.map((value) => value + offset)),
  ]);
  return `${[["dt", ...headings], ...lines].join("\n")}\n`;
}
