import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { projectRoot } from "./browser.ts";

const FOLDER = "/a b/earfield/";
/** As on the plainest hosts, anything else goes as bytes, WebAssembly too. */
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

export interface StaticHost {
  url: string;
  /** "STATUS PATH" for every request, workers' and worklets' too. */
  log: string[];
  /** Paths that match are answered with 404. */
  withheld?: RegExp;
  stop(): void;
}

/** Serves the built app under a sub-path, knowing nothing of earfield. */
export async function startStaticHost(appFolder = join(projectRoot, "dist/app")): Promise<StaticHost> {
  const server = createServer(async (request, response) => {
    const path = decodeURIComponent(new URL(request.url ?? "", "http://127.0.0.1").pathname);
    const file = join(appFolder, path.slice(FOLDER.length) || "index.html");
    const isServed = path.startsWith(FOLDER) && file.startsWith(appFolder) && !host.withheld?.test(path);
    const body = isServed ? await readFile(file).catch(() => undefined) : undefined;
    host.log.push(`${body ? 200 : 404} ${path}`);
    response.writeHead(body ? 200 : 404, {
      "content-type": TYPES[extname(file)] ?? "application/octet-stream",
    });
    response.end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const host: StaticHost = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${encodeURI(FOLDER)}`,
    log: [],
    stop: () => server.close().closeAllConnections(),
  };
  return host;
}
