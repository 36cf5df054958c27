import { fromBuffer, type OscPacketOutput } from "osc-min";
import { LIMITS } from "../../limits.ts";
import { quote } from "../../rig/schema/schema-parts.ts";
import type { TrackerPacket } from "./network-protocol.ts";
import { parseOpenTrack } from "./opentrack.ts";
import { isPoseMessage, type OscMessage, valueCountOf } from "./osc.ts";

/** A bundle's time tag is ignored: a pose is wanted at once. */
function messagesOf(packet: OscPacketOutput): OscMessage[] {
  if (packet.oscType === "bundle") return packet.elements.flatMap(messagesOf);
  const values = packet.args.map(({ value }) => (typeof value === "number" ? value : Number.NaN));
  return [{ address: packet.address.toLowerCase(), values }];
}

/** An address starts with "/", and a bundle with "#". */
const OSC_STARTS = [0x2f, 0x23];

function asOpenTrack(bytes: Uint8Array): TrackerPacket | undefined {
  const values = parseOpenTrack(bytes);
  return values && { protocol: "opentrack", values };
}

/** Tells the protocol from the bytes. Anything that holds no pose gives nothing. */
export function parseDatagram(bytes: Uint8Array): TrackerPacket | undefined {
  if (bytes.length > LIMITS.maxDatagramBytes) return undefined;
  // Asking the OSC parser would cost an exception for every packet of OpenTrack's.
  if (!OSC_STARTS.includes(bytes[0])) return asOpenTrack(bytes);
  try {
    // OSC goes first: it can be 48 bytes long too, and it has a structure to check.
    const messages = messagesOf(fromBuffer(bytes)).filter(isPoseMessage);
    return messages.length > 0 ? { protocol: "osc", messages } : undefined;
  } catch {
    return asOpenTrack(bytes);
  }
}

/** Why an OSC packet with no pose in it moves nothing, and the cure. Nothing for a query, or for what is not OSC. */
export function explainDatagram(bytes: Uint8Array): string | undefined {
  if (bytes.length > LIMITS.maxDatagramBytes || !OSC_STARTS.includes(bytes[0])) return undefined;
  let messages: OscMessage[];
  try {
    messages = messagesOf(fromBuffer(bytes));
  } catch {
    return undefined;
  }
  const stray = messages.find(
    ({ address, values }) => values.length > 0 && values.length !== valueCountOf(address),
  );
  if (!stray) return undefined;
  const wanted = valueCountOf(stray.address);
  return wanted === undefined
    ? `OSC at the unknown address ${quote(stray.address)} is ignored. Send poses to /ypr, /quaternion, /xyzypr or /SceneRotator/quaternions.`
    : `OSC at ${quote(stray.address)} is ignored, because its count of values is ${stray.values.length}. Send ${wanted}.`;
}
