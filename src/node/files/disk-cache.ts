import * as disk from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import type { ByteCache } from "../../load/host.ts";

/** Tables, and drafts that a killed process left. Nothing else in the folder is ever touched. */
const OWN_FILE = /^(cup|head)-[0-9a-f]{16}\.bin(\.\w+\.partial)?$/;

function cacheFolder(): string {
  const { env, platform } = process;
  if (env.EARFIELD_CACHE_DIR) return env.EARFIELD_CACHE_DIR;
  const home = homedir();
  if (platform === "win32")
    return join(env.LOCALAPPDATA || join(home, "AppData", "Local"), "earfield", "Cache");
  if (platform === "darwin") return join(home, "Library", "Caches", "earfield");
  return join(env.XDG_CACHE_HOME || join(home, ".cache"), "earfield");
}

export function openDiskCache(): ByteCache {
  const folder = cacheFolder();
  const pathOf = (name: string): string => join(folder, name);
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
