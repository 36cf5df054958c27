import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { createTracker, LOST_AFTER_MS } from "../tracking/create-tracker.ts";
import {
  TRACKER_ROUTE,
  TRACKER_ROUTE_VERSION,
  type TrackerRouteMessage,
} from "../tracking/protocols/network-protocol.ts";
import { chosenTurn, OSC_TURNS, type OscOptions } from "../tracking/protocols/osc.ts";
import { PacketReceiver } from "../tracking/protocols/packet-receiver.ts";
import { RemoteClock } from "../tracking/remote-clock.ts";
import type { PoseSink, Tracker } from "../tracking/tracker.ts";

export interface NetworkTrackerOptions extends OscOptions {
  /** The address that `earfield serve` printed. The page's own server by default. */
  url?: string;
  /** Follow only this UDP port, so that two listeners can each have one. */
  port?: number;
}

const RECONNECT_MS = 1000;

function checkOptions({ port, oscTurn, admScaleMetres = 1 }: NetworkTrackerOptions): void {
  if (oscTurn !== undefined && !OSC_TURNS.includes(oscTurn)) {
    throw new EarfieldError(
      `oscTurn is ${JSON.stringify(oscTurn)}. Give "head" or "scene", or leave it out.`,
    );
  }
  if (port !== undefined && !(Number.isInteger(port) && port >= 1 && port <= 65_535)) {
    throw new EarfieldError(`The UDP port is ${port}. Give a whole number from 1 to 65535.`);
  }
  if (!(admScaleMetres > 0 && admScaleMetres <= LIMITS.maxTrackerMetres)) {
    throw new EarfieldError(
      `admScaleMetres is ${admScaleMetres}. Give a distance above 0 and up to ${LIMITS.maxTrackerMetres}.`,
    );
  }
}

/** Throws where there is no WebSocket, or the address is not one that this page may open. */
function openSocket(server: string): WebSocket {
  const url = new URL(TRACKER_ROUTE, server);
  url.protocol = url.protocol.replace("http", "ws");
  return new WebSocket(url);
}

function parseMessage(data: unknown): TrackerRouteMessage | undefined {
  try {
    return JSON.parse(String(data)) ?? undefined;
  } catch {
    return undefined;
  }
}

function greet(sink: PoseSink, hello: TrackerRouteMessage & { type: "hello" }, port?: number): void {
  const ports = hello.udpPorts.filter((open) => port === undefined || open === port);
  if (ports.length > 0) {
    const host = ["0.0.0.0", "::"].includes(hello.udpHost) ? "the server's address" : hello.udpHost;
    const list = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(ports.map(String));
    sink.status("waiting", `Send OpenTrack or OSC to ${host}, UDP port ${list}.`);
  } else {
    const cure = `Start it again as "earfield serve --udp ${port ?? "PORT"}".`;
    sink.status(
      "failed",
      `The server has ${port ? `not opened UDP port ${port}` : "no UDP port open"}. ${cure}`,
    );
  }
}

function stayConnected(sink: PoseSink, options: NetworkTrackerOptions): () => void {
  const { url, port } = options;
  const unreachable = url
    ? `Cannot reach earfield at ${url}. Run "earfield serve --allow-origin ${globalThis.location?.origin ?? "ORIGIN"}", and check its address.`
    : 'A page cannot receive UDP by itself. Run "earfield serve", and open the address that it prints.';
  let socket: WebSocket | undefined;
  let retry: ReturnType<typeof setTimeout> | undefined;
  let everGreeted = false;

  const connect = (): void => {
    try {
      socket = openSocket(url ?? location.href);
    } catch {
      sink.status("failed", unreachable);
      return;
    }
    const clock = new RemoteClock();
    /** Made by a greeting that is understood. */
    let receiver: PacketReceiver | undefined;
    let packetMs = Number.NEGATIVE_INFINITY;
    socket.onmessage = ({ data }) => {
      const message = parseMessage(data);
      if (message?.type === "hello") {
        everGreeted = true;
        const oscTurn = chosenTurn(options) ?? message.oscTurn;
        const understood = message.version === TRACKER_ROUTE_VERSION;
        receiver = understood ? new PacketReceiver(sink.pose, { ...options, oscTurn }) : undefined;
        if (understood) greet(sink, message, port);
        else
          sink.status("failed", "The page and the server are different versions of earfield. Update both.");
        return;
      }
      if (!receiver || !message || (port ?? message.port) !== message.port) return;
      if (message.type === "packet") {
        packetMs = performance.now();
        // By the server's clock, so that packets held up by a busy page keep their spacing.
        receiver.receive({ ...message, timeMs: clock.toLocalMs(message.timeMs, packetMs) });
      } else if (message.type === "note" && performance.now() - packetMs > LOST_AFTER_MS) {
        sink.status("waiting", message.text);
      }
    };
    // A close follows every error, but the `ws` package throws one that nobody hears.
    socket.onerror = () => undefined;
    socket.onclose = () => {
      if (everGreeted) sink.status("lost", 'The server has gone. Run "earfield serve" again.');
      else sink.status("failed", unreachable);
      retry = setTimeout(connect, RECONNECT_MS);
    };
  };

  connect();
  return () => {
    clearTimeout(retry);
    if (!socket) return;
    socket.onclose = null;
    socket.close();
  };
}

/** Follows OpenTrack or an OSC sender, whose packets `earfield serve` passes to the page. */
export function createNetworkTracker(options: NetworkTrackerOptions = {}): Tracker {
  checkOptions(options);
  return createTracker({ start: (sink) => stayConnected(sink, options) });
}
