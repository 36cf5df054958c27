import { fromBuffer, type OscPacketOutput } from "osc-min";
import { LIMITS } from "../../limits.ts";
import type { TrackerPacket } from "./network-protocol.ts";
import { parseOpenTrack } from "./opentrack.ts";
import { isPoseMessage, type OscMessage } from "./osc.ts";

/** A bundle's time tag is ignored: a pose is wanted at once. */
function messagesOf(packet: OscPacketOutput): OscMessage[] {
  if (packet.oscType === "bundle") return packet.elements.flatMap(messagesOf);
  const values = packet.args.map(({ value }) => (typeof value === "number" ? value : Number.NaN));
  return [{ address: packet.address.toLowerCase(), values }];
}

/** Tells the protocol from the bytes. Anything that holds no pose gives nothing. */
export function parseDatagram(bytes: Uint8Array): TrackerPacket | undefined {
  if (bytes.length > LIMITS.maxDatagramBytes) return undefined;
  try {
    // OSC goes first: it can be 48 bytes long too, and it has a structure to check.
    const messages = messagesOf(fromBuffer(bytes)).filter(isPoseMessage);
    return messages.length > 0 ? { protocol: "osc", messages } : undefined;
  } catch {
    const values = parseOpenTrack(bytes);
    return values && { protocol: "opentrack", values };
  }
}
