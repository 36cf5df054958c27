// The one place where the platform is chosen, by the conditions under "imports" in package.json.
import { host as platformHost } from "#host";
import { EarfieldError } from "../errors.ts";
import type { Host } from "./host.ts";

export interface LoadOptions {
  /** Hertz. Replaces the rig's own rate. */
  sampleRate?: number;
  /** Supplies the files that the rig names. By default they are fetched in a browser, and read from disk in Node. */
  readFile?: (path: string) => Promise<Uint8Array>;
  /** Follows the solving of a new headphone cup, from 0 to 1. It is not called if there is nothing to solve. */
  onProgress?: (fraction: number) => void;
  /** Stops that solving. The promise then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** All that the steps of loading are handed. */
export interface Loading extends Pick<LoadOptions, "onProgress" | "signal"> {
  readFile: (path: string) => Promise<Uint8Array>;
  host: Host;
}

async function readFrom(host: Host, path: string): Promise<Uint8Array> {
  try {
    return await host.readFile(path);
  } catch (cause) {
    if (cause instanceof EarfieldError) throw cause;
    throw new EarfieldError(
      `Cannot read "${path}" (${(cause as Error).message}). Check the path in the rig.`,
      { cause },
    );
  }
}

export function loadingWith(options: LoadOptions = {}, host: Host = platformHost): Loading {
  const { readFile = (path: string) => readFrom(host, path), onProgress, signal } = options;
  return { readFile, onProgress, signal, host };
}
