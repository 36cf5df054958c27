import { type IncomingMessage, type Server, STATUS_CODES } from "node:http";
import { type WebSocket, WebSocketServer } from "ws";

export interface SocketRoute {
  path: string;
  maxClients: number;
  /** A client that sends a longer message is dropped. */
  maxMessageBytes: number;
  /** A guard of its own, on top of the server's. */
  admits?(request: IncomingMessage): boolean;
  /** HTML for the head of the app's page, added when it is opened on this computer. */
  pageMark?: string;
  connect(client: WebSocket): void;
}

const HEARTBEAT_MS = 15_000;

/** A client that vanished without a word would hold its place for ever. */
function dropWhenDeaf(client: WebSocket, heartbeatMs: number): void {
  let answered = true;
  const heartbeat = setInterval(() => {
    if (answered) client.ping();
    else client.terminate();
    answered = false;
  }, heartbeatMs);
  client.on("pong", () => {
    answered = true;
  });
  // Answers would pile up for a client that pings and never reads.
  client.on("ping", (data) => {
    if (client.bufferedAmount === 0) client.pong(data);
  });
  client.on("close", () => clearInterval(heartbeat));
}

export function addSocketRoutes(
  server: Server,
  routes: readonly SocketRoute[],
  isAllowed: (request: IncomingMessage) => boolean,
  heartbeatMs = HEARTBEAT_MS,
): void {
  const served = routes.map((route) => ({
    route,
    sockets: new WebSocketServer({ noServer: true, maxPayload: route.maxMessageBytes, autoPong: false }),
  }));
  server.on("upgrade", (request, socket, head) => {
    socket.on("error", () => socket.destroy());
    const refuse = (status: number): void => {
      const reply = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`;
      socket.end(reply, () => socket.destroy());
    };
    const found = served.find(({ route }) => route.path === request.url?.split("?")[0]);
    if (!isAllowed(request) || found?.route.admits?.(request) === false) refuse(403);
    else if (!found) refuse(404);
    else if (found.sockets.clients.size >= found.route.maxClients) refuse(503);
    else {
      found.sockets.handleUpgrade(request, socket, head, (client) => {
        client.on("error", () => client.terminate());
        dropWhenDeaf(client, heartbeatMs);
        found.route.connect(client);
      });
    }
  });
}
