/** Channels count from 1. */
export type ControlMessage =
  | { kind: "controller"; channel: number; controller: number; value: number }
  | { kind: "pitch-bend"; channel: number; value: number };

/** Controller n + 32 carries the low seven bits of controller n. */
export const LOW_BYTE_OFFSET = 32;
export const CENTRE_14_BIT = 8192;

export function parseControlMessage(bytes: readonly number[]): ControlMessage | undefined {
  const [status, first, second] = bytes;
  if (bytes.length !== 3 || first > 127 || second > 127) return undefined;
  const channel = (status & 0x0f) + 1;
  if (status >> 4 === 0xb) return { kind: "controller", channel, controller: first, value: second };
  if (status >> 4 === 0xe) return { kind: "pitch-bend", channel, value: 128 * second + first };
  return undefined;
}
