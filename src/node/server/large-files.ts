// The app's large files are the library's own, and h5wasm. A build copies them into the app, which a static host can
// then serve alone. The package leaves those copies out, and its server finds each file at its first home.
import type { IncomingMessage, ServerResponse } from "node:http";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import sirv from "sirv";

/** The copies are at large/HASH/HOME/FILE in the app. The hash keeps a browser from mixing two versions. */
export const LARGE_FOLDER = "large";
const LARGE_PATH = new RegExp(`^/${LARGE_FOLDER}/\\w+/(generated|h5wasm)(/.+)$`);

/** The folder of the module that `import("h5wasm")` loads. */
export const h5wasmFolder = (): string => dirname(fileURLToPath(import.meta.resolve("h5wasm")));

export function serveLargeFile(
  request: IncomingMessage,
  response: ServerResponse,
  missing: () => void,
): void {
  const [, home, file] = LARGE_PATH.exec(request.url ?? "") ?? [];
  if (home === undefined) {
    missing();
    return;
  }
  request.url = file;
  const folder = home === "h5wasm" ? h5wasmFolder() : join(import.meta.dirname, "../../generated");
  sirv(folder, { dev: true, etag: true })(request, response, missing);
}
