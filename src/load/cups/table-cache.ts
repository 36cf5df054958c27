// Where solved tables outlive the process or the page. It is only a cache, so every failure is a miss.
import { LIMITS } from "../../limits.ts";
import type { Bytes, Host } from "../host.ts";

export async function readStored(host: Host, name: string): Promise<Bytes | undefined> {
  try {
    return await (await host.openCache()).read(name);
  } catch {
    return undefined;
  }
}

/** Then drops the tables that were used longest ago, down to `maxBytes`. */
export async function writeStored(
  host: Host,
  name: string,
  bytes: Bytes,
  maxBytes: number = LIMITS.maxCacheBytes,
): Promise<void> {
  try {
    const cache = await host.openCache();
    await cache.write(name, bytes);
    let total = 0;
    for (const entry of await cache.list()) {
      total += entry.size;
      if (total > maxBytes) await cache.remove(entry.name);
    }
  } catch {
    // A full or read-only disk costs only the next solve.
  }
}
