// Where solved tables outlive the process or the page. It is only a cache, so every failure is a miss.
import { LIMITS } from "../../limits.ts";

type Bytes = Uint8Array<ArrayBuffer>;

interface Store {
  read(name: string): Promise<Bytes | undefined>;
  write(name: string, bytes: Bytes): Promise<void>;
  /** The most recently used first. */
  list(): Promise<{ name: string; size: number }[]>;
  remove(name: string): Promise<unknown>;
}

/** Tables, and drafts that a killed process left. Nothing else in the folder is ever touched. */
const OWN_FILE = /^(cup|head)-[0-9a-f]{16}\.bin(\.\w+\.partial)?$/;
const BROWSER_CACHE = "earfield-acoustics-1";
/** The Cache API files entries under addresses. This one is never fetched. */
const BROWSER_PREFIX = "https://earfield.invalid/";

function cacheFolder({ env, platform, getBuiltinModule }: NodeJS.Process): string {
  if (env.EARFIELD_CACHE_DIR) return env.EARFIELD_CACHE_DIR;
  const { join } = getBuiltinModule("path");
  const home = getBuiltinModule("os").homedir();
  if (platform === "win32")
    return join(env.LOCALAPPDATA || join(home, "AppData", "Local"), "earfield", "Cache");
  if (platform === "darwin") return join(home, "Library", "Caches", "earfield");
  return join(env.XDG_CACHE_HOME || join(home, ".cache"), "earfield");
}

function diskStore(host: NodeJS.Process): Store {
  const disk = host.getBuiltinModule("fs/promises");
  const folder = cacheFolder(host);
  const pathOf = (name: string): string => host.getBuiltinModule("path").join(folder, name);
  return {
    async read(name) {
      const bytes = new Uint8Array(await disk.readFile(pathOf(name)));
      await disk.utimes(pathOf(name), new Date(), new Date()).catch(() => {});
      return bytes;
    },
    async write(name, bytes) {
      const draft = pathOf(`${name}.${Math.random().toString(36).slice(2)}.partial`);
      await disk.mkdir(folder, { recursive: true });
      try {
        await disk.writeFile(draft, bytes);
        await disk.rename(draft, pathOf(name));
      } finally {
        await disk.rm(draft, { force: true });
      }
    },
    async list() {
      const names = (await disk.readdir(folder)).filter((name) => OWN_FILE.test(name));
      const files = await Promise.all(
        names.map(async (name) => ({ name, ...(await disk.stat(pathOf(name))) })),
      );
      return files.sort((a, b) => b.mtimeMs - a.mtimeMs);
    },
    remove: (name) => disk.rm(pathOf(name), { force: true }),
  };
}

function browserStore(cache: Cache): Store {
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

async function openStore(): Promise<Store> {
  const isNode = typeof globalThis.process?.getBuiltinModule === "function";
  return isNode ? diskStore(globalThis.process) : browserStore(await caches.open(BROWSER_CACHE));
}

export async function readStored(name: string): Promise<Bytes | undefined> {
  try {
    return await (await openStore()).read(name);
  } catch {
    return undefined;
  }
}

/** Then drops the tables that were used longest ago, down to `maxBytes`. */
export async function writeStored(
  name: string,
  bytes: Bytes,
  maxBytes: number = LIMITS.maxCacheBytes,
): Promise<void> {
  try {
    const store = await openStore();
    await store.write(name, bytes);
    let total = 0;
    for (const entry of await store.list()) {
      total += entry.size;
      if (total > maxBytes) await store.remove(entry.name);
    }
  } catch {
    // A full or read-only disk costs only the next solve.
  }
}
