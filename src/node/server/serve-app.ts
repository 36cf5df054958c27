import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer, type Server, type ServerResponse } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { join } from "node:path";
import sirv from "sirv";
import { PLAYER_HEADER, PLAYER_ROUTE, PLAYER_ROUTE_VERSION } from "../../engine/player/player-protocol.ts";
import { EarfieldError } from "../../errors.ts";
import { serveLargeFile } from "./large-files.ts";
import { isAddressedTo, isFromAllowedPage, isFromThisComputer } from "./serve-guards.ts";
import { addSocketRoutes, type SocketRoute } from "./serve-sockets.ts";

const LOOPBACK = "127.0.0.1";
/** The next ports are tried before a random one, because a browser keeps the app's settings by port. */
const NEARBY_PORTS = 10;

export interface ServeOptions {
  port: number;
  /** Take another port if that one is busy. */
  orAnother?: boolean;
  /** The built app by default. */
  folder?: string;
  /** Loopback by default. */
  host?: string;
  routes?: readonly SocketRoute[];
  /** Pages besides the app that may open the routes. */
  allowedOrigins?: readonly string[];
}

function refuse(response: ServerResponse, status: number, reason: string): void {
  response.writeHead(status, { "Content-Type": "text/plain; charset=utf-8" }).end(`${reason}\n`);
}

/** No other site may frame it, and no cache may keep it for a later server on the same port. */
async function serveMarkedPage(response: ServerResponse, folder: string, mark: string): Promise<void> {
  const page = await readFile(join(folder, "index.html"), "utf8").catch(() => undefined);
  if (page === undefined) return refuse(response, 404, "Not found.");
  const headers = { "Cache-Control": "no-store", "X-Frame-Options": "DENY" };
  response.writeHead(200, { ...headers, "Content-Type": "text/html; charset=utf-8" });
  response.end(page.replace("</head>", `${mark}</head>`));
}

async function listenOnFirstFree(server: Server, host: string, ports: readonly number[]): Promise<void> {
  let refusal = "";
  for (const port of ports) {
    try {
      await once(server.listen(port, host), "listening");
      return;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== "EADDRINUSE" && code !== "EACCES") {
        throw new EarfieldError(
          `Cannot listen on ${host} (${code}). Give --host an address of this computer.`,
        );
      }
      refusal = `Port ${port} is ${code === "EACCES" ? "reserved by the system" : "in use by another program"}.`;
    }
  }
  throw new EarfieldError(`${refusal} Choose another with --port, or leave --port out.`);
}

export async function serveApp(options: ServeOptions): Promise<{ server: Server; url: string }> {
  const { port, orAnother = false, folder = join(import.meta.dirname, "../../app") } = options;
  const { host = LOOPBACK, routes = [], allowedOrigins = [] } = options;
  if (!existsSync(join(folder, "index.html"))) {
    throw new EarfieldError(`The app is missing from ${folder}. Run "npm run build", or reinstall earfield.`);
  }
  // `dev` looks files up for each request, so that a rebuild shows without a restart.
  const serveFile = sirv(folder, { dev: true, etag: true });
  const mark = routes.map(({ pageMark = "" }) => pageMark).join("");
  const server = createServer((request, response) => {
    response.setHeader("X-Content-Type-Options", "nosniff");
    if (routes.some(({ path }) => path === PLAYER_ROUTE))
      response.setHeader(PLAYER_HEADER, PLAYER_ROUTE_VERSION);
    if (!isAddressedTo(host, request)) {
      refuse(response, 403, "Open this page by the address that earfield printed.");
    } else if (request.method !== "GET" && request.method !== "HEAD") {
      refuse(response.setHeader("Allow", "GET, HEAD"), 405, "Only GET and HEAD are served.");
    } else if (mark && /^\/(index\.html)?(\?|$)/.test(request.url ?? "") && isFromThisComputer(request)) {
      void serveMarkedPage(response, folder, mark);
    } else {
      // The app's files are small, and sirv throws on a range that runs backwards.
      delete request.headers.range;
      serveFile(request, response, () =>
        serveLargeFile(request, response, () => refuse(response, 404, "Not found.")),
      );
    }
  });
  addSocketRoutes(
    server,
    routes,
    (request) => isAddressedTo(host, request) && isFromAllowedPage(allowedOrigins, request),
  );

  const nearby = Array.from({ length: NEARBY_PORTS }, (_, step) => port + step).filter(
    (next) => next <= 65_535,
  );
  await listenOnFirstFree(server, host, orAnother ? [...nearby, 0] : [port]);
  const name = host === "0.0.0.0" || host === "::" ? LOOPBACK : isIPv6(host) ? `[${host}]` : host;
  return { server, url: `http://${name}:${(server.address() as AddressInfo).port}/` };
}
