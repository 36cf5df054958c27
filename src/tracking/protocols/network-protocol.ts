import type { OscMessage, OscOptions } from "./osc.ts";

/** A datagram's numbers, checked but still in the sender's own frame. */
export type TrackerPacket =
  { protocol: "opentrack"; values: number[] } | { protocol: "osc"; messages: OscMessage[] };

export interface ReceivedPacket {
  packet: TrackerPacket;
  port: number;
  /** When it arrived, on the receiver's steady clock. */
  timeMs: number;
}

/** The server's WebSocket route. It sends JSON text: one greeting, and then packets and notes. */
export const TRACKER_ROUTE = "/trackers";
export const TRACKER_ROUTE_VERSION = 1;

export type TrackerRouteMessage =
  | { type: "hello"; version: number; udpHost: string; udpPorts: number[]; oscTurn?: OscOptions["oscTurn"] }
  | { type: "note"; port: number; text: string }
  | ({ type: "packet" } & ReceivedPacket);
