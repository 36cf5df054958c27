import type { WebSocket } from "ws";
import { LIMITS } from "../../limits.ts";
import {
  type ReceivedPacket,
  TRACKER_ROUTE,
  TRACKER_ROUTE_VERSION,
  type TrackerRouteMessage,
} from "../../tracking/protocols/network-protocol.ts";
import type { OscOptions } from "../../tracking/protocols/osc.ts";
import { listenForTrackers, type UdpListener, type UdpOptions } from "../udp-listener.ts";
import type { SocketRoute } from "./serve-sockets.ts";

/** Seconds of poses, on top of what the system holds. A page that far behind does better to connect afresh. */
const MAX_BACKLOG_BYTES = 65_536;

function send(clients: Iterable<WebSocket>, message: TrackerRouteMessage): void {
  const text = JSON.stringify(message);
  for (const client of clients) {
    if (client.bufferedAmount > MAX_BACKLOG_BYTES) client.terminate();
    else client.send(text);
  }
}

/** Listens for UDP trackers, and gives the route that passes their packets to pages. `overhear` gets them first. */
export async function bridgeTrackers(
  options: UdpOptions & Pick<OscOptions, "oscTurn">,
  overhear?: (received: ReceivedPacket) => void,
): Promise<{ route: SocketRoute; udp: UdpListener }> {
  const clients = new Set<WebSocket>();
  const notes: TrackerRouteMessage[] = [];
  const onNote = (text: string, port: number): void => {
    options.onNote?.(text, port);
    notes.push({ type: "note", port, text });
    send(clients, notes[notes.length - 1]);
  };
  const udp = await listenForTrackers({ ...options, onNote }, (received) => {
    overhear?.(received);
    if (clients.size > 0) send(clients, { type: "packet", ...received });
  });
  const route: SocketRoute = {
    path: TRACKER_ROUTE,
    maxClients: LIMITS.maxTrackerClients,
    // Pages have nothing to say on this route.
    maxMessageBytes: 128,
    connect(client) {
      clients.add(client);
      client.on("close", () => clients.delete(client));
      send([client], {
        type: "hello",
        version: TRACKER_ROUTE_VERSION,
        udpHost: udp.host,
        udpPorts: udp.ports,
        oscTurn: options.oscTurn,
      });
      for (const note of notes) send([client], note);
    },
  };
  return { route, udp };
}
