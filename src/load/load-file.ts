import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";

function checkSize(path: string, bytes: number): void {
  if (bytes > LIMITS.maxSofaFileBytes) {
    throw new EarfieldError(
      `"${path}" is larger than ${LIMITS.maxSofaFileBytes / 2 ** 20} MB, the limit for a file that a rig names. Check the path in the rig.`,
    );
  }
}

/** From disk in Node, and by `fetch` elsewhere. */
export async function readFromHost(path: string): Promise<Uint8Array> {
  // Asked for at run time, so that a bundler never meets a Node module.
  const disk = globalThis.process?.getBuiltinModule?.("fs/promises");
  try {
    if (disk && !/^(https?|blob|data):/.test(path)) {
      checkSize(path, (await disk.stat(path)).size);
      return await disk.readFile(path);
    }
    const response = await fetch(path);
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    checkSize(path, Number(response.headers.get("content-length")));
    return new Uint8Array(await response.arrayBuffer());
  } catch (cause) {
    if (cause instanceof EarfieldError) throw cause;
    throw new EarfieldError(
      `Cannot read "${path}" (${(cause as Error).message}). Check the path in the rig.`,
      { cause },
    );
  }
}
