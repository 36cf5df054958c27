import type { ByteCache, Bytes } from "../load/host.ts";

const BROWSER_CACHE = "earfield-acoustics-1";
/** The Cache API files entries under addresses. This one is never fetched. */
const BROWSER_PREFIX = "https://earfield.invalid/";

export async function openBrowserCache(): Promise<ByteCache> {
  const cache = await caches.open(BROWSER_CACHE);
  const write = (name: string, bytes: Bytes): Promise<void> =>
    cache.put(BROWSER_PREFIX + name, new Response(bytes, { headers: { "x-size": String(bytes.length) } }));
  return {
    write,
    async read(name) {
      const response = await cache.match(BROWSER_PREFIX + name);
      if (!response) return undefined;
      const bytes = new Uint8Array(await response.arrayBuffer());
      // Entries are listed in the order that they were put.
      await write(name, bytes).catch(() => {});
      return bytes;
    },
    async list() {
      const entries = (await cache.keys()).map(async ({ url }) => ({
        name: url.slice(BROWSER_PREFIX.length),
        size: Number((await cache.match(url))?.headers.get("x-size") ?? 0),
      }));
      return (await Promise.all(entries)).reverse();
    },
    remove: (name) => cache.delete(BROWSER_PREFIX + name),
  };
}
