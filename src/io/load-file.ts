import { EarfieldError } from "../errors.ts";

/** From disk in Node, and by `fetch` elsewhere. */
export async function readFromHost(path: string): Promise<Uint8Array> {
  // Asked for at run time, so that a bundler never meets a Node module.
  const disk = globalThis.process?.getBuiltinModule?.("fs/promises");
  try {
    if (disk && !/^(https?|blob|data):/.test(path)) return await disk.readFile(path);
    const response = await fetch(path);
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    return new Uint8Array(await response.arrayBuffer());
  } catch (cause) {
    throw new EarfieldError(
      `Cannot read "${path}" (${(cause as Error).message}). Check the path in the rig.`,
      { cause },
    );
  }
}
