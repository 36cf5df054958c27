import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";

const LOOPBACK_NAMES = ["localhost", "127.0.0.1", "::1"];

export const isLoopback = (host: string): boolean =>
  LOOPBACK_NAMES.includes(host) || /^127(\.\d+){3}$/.test(host);

/**
 * A site that points its own name at this computer (DNS rebinding) still sends that name as Host. It cannot do that
 * with a bare address, so a server that is open to the network answers to any.
 */
export function isAddressedTo(listeningOn: string, { headers }: Pick<IncomingMessage, "headers">): boolean {
  const [, bracketed, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/i.exec(headers.host ?? "") ?? [];
  const name = (bracketed ?? plain ?? "").toLowerCase();
  if (LOOPBACK_NAMES.includes(name) || name === listeningOn.toLowerCase()) return true;
  if (isLoopback(listeningOn)) return false;
  const own = hostname().toLowerCase();
  return isIP(name) !== 0 || name === own || name === `${own}.local`;
}

/** Any page may try to open a WebSocket, and its browser says which it is. Other programs send no Origin. */
export function isFromAllowedPage(
  allowed: readonly string[],
  { headers }: Pick<IncomingMessage, "headers">,
): boolean {
  const origin = headers.origin?.toLowerCase();
  return (
    origin === undefined || origin === `http://${headers.host?.toLowerCase()}` || allowed.includes(origin)
  );
}

type Visit = Pick<IncomingMessage, "headers"> & { socket: { remoteAddress?: string | undefined } };

/** It came by loopback, and to a loopback name, whatever else the server listens on. */
export const isFromThisComputer = (request: Visit): boolean =>
  isLoopback(request.socket.remoteAddress?.replace(/^::ffff:/, "") ?? "") &&
  isAddressedTo("127.0.0.1", request);

/** This server's own page, in a browser on this computer. */
export const isFromOwnPage = (request: Visit): boolean =>
  isFromThisComputer(request) && request.headers.origin !== undefined && isFromAllowedPage([], request);
