import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { ReceivedPacket } from "../tracking/protocols/network-protocol.ts";
import { explainDatagram, parseDatagram } from "../tracking/protocols/parse-datagram.ts";
import { DozingReader } from "./dozing-reader.ts";

/** Where OpenTrack, SPARTA, ADM-OSC and senders to the nvsonic bridge send unless told otherwise. */
const USUAL_PORTS = [4242, 9000, 4001, 8888];
/** Looking at a packet is cheap, so other traffic on a port does not use up the allowance of poses. */
const LOOKS_PER_POSE = 10;

export interface UdpOptions {
  /** Each must be free; 0 takes any. By default, those of `usualPorts` that are free. */
  ports?: readonly number[];
  usualPorts?: readonly number[];
  host?: string;
  /** Told, once for each port, of OSC that holds no pose. */
  onNote?: (text: string, port: number) => void;
}

export interface UdpListener {
  host: string;
  ports: number[];
  /** Why any usual port was left out. */
  notes: string[];
  /** While it dozes, packets are read a few times a second, all at once, which saves waking for each. */
  doze(isOn: boolean): void;
  close(): void;
}

/** A token bucket that holds a quarter of a second. */
export function createAllowance(perSecond: number): (nowMs: number) => boolean {
  const capacity = perSecond / 4;
  let tokens = capacity;
  let previousMs = 0;
  return (nowMs) => {
    tokens = Math.min(capacity, tokens + (perSecond * (nowMs - previousMs)) / 1000);
    previousMs = nowMs;
    if (tokens < 1) return false;
    tokens--;
    return true;
  };
}

function passOnPoses(
  socket: Socket,
  receive: (received: ReceivedPacket) => void,
  onNote: UdpOptions["onNote"],
): DozingReader {
  const { port } = socket.address();
  const mayLook = createAllowance(LOOKS_PER_POSE * LIMITS.maxPacketsPerSecond);
  const mayPass = createAllowance(LIMITS.maxPacketsPerSecond);
  let note: string | undefined;
  // A failed read loses one datagram, and the socket goes on.
  socket.on("error", () => undefined);
  return new DozingReader(socket, (bytes) => {
    const timeMs = performance.now();
    if (!mayLook(timeMs)) return;
    const packet = parseDatagram(bytes);
    if (packet && mayPass(timeMs)) receive({ packet, port, timeMs });
    if (packet || note) return;
    note = explainDatagram(bytes);
    if (note) onNote?.(`UDP port ${port}: ${note}`, port);
  });
}

/** Receives OpenTrack and OSC poses, on loopback by default. Whatever else arrives is dropped. */
export async function listenForTrackers(
  { ports, usualPorts = USUAL_PORTS, host = "127.0.0.1", onNote }: UdpOptions,
  receive: (received: ReceivedPacket) => void,
): Promise<UdpListener> {
  const sockets: Socket[] = [];
  const readers: DozingReader[] = [];
  const notes: string[] = [];
  const doze = (isOn: boolean): void => {
    for (const reader of readers) reader.doze(isOn);
  };
  const close = (): void => {
    for (const reader of readers.splice(0)) reader.doze(false);
    for (const socket of sockets.splice(0)) socket.close();
  };
  for (const port of ports ?? usualPorts) {
    const socket = createSocket(isIPv6(host) ? "udp6" : "udp4");
    try {
      await once(socket.bind(port, host), "listening");
      readers.push(passOnPoses(socket, receive, onNote));
      sockets.push(socket);
    } catch (error) {
      socket.close();
      const { code } = error as NodeJS.ErrnoException;
      const taken = code === "EADDRINUSE" || code === "EACCES";
      const cause = `UDP port ${port} is ${code === "EACCES" ? "reserved by the system" : "in use by another program"}`;
      if (taken && !ports) {
        notes.push(`${cause}, so trackers must send to another.`);
        continue;
      }
      close();
      throw new EarfieldError(
        taken
          ? `${cause}. Choose another with --udp.`
          : `Cannot listen for UDP on ${host} (${code}). Give --udp-host an address of this computer.`,
      );
    }
  }
  return { host, ports: sockets.map((socket) => socket.address().port), notes, doze, close };
}
