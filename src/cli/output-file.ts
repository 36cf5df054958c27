import { access, constants, type FileHandle, open, realpath, rename, stat } from "node:fs/promises";
import { dirname, sep } from "node:path";
import { EarfieldError } from "../errors.ts";
import { accessing } from "./report.ts";
import { withTemporaryPath } from "./temporary-file.ts";

/** Calls `write` for each part of the file, in order. */
type Producer = (write: (bytes: Uint8Array) => Promise<void>) => Promise<void>;

/** The file appears whole or not at all, and any file of that name stays as it was until then. */
export function writeOutputFile(path: string, produce: Producer): Promise<void> {
  return accessing("write", path, async () => {
    if (path === "" || path.endsWith("/") || path.endsWith(sep)) {
      throw new EarfieldError(`The output "${path}" has no file name. Give one, such as out.wav.`);
    }
    const existing = await stat(path).catch(() => undefined);
    // A pipe or a device must not be replaced. A folder fails here, before any work is done.
    if (existing && !existing.isFile()) return fill(await open(path, "w"), produce);

    if (existing) await access(path, constants.W_OK);
    const target = existing ? await realpath(path) : path;
    await withTemporaryPath(dirname(target), async (temporary) => {
      await fill(await open(temporary, "wx", existing?.mode), produce);
      await rename(temporary, target);
    });
  });
}

async function fill(file: FileHandle, produce: Producer): Promise<void> {
  try {
    // On a handle, writeFile carries on from the last write, and retries a short one.
    await produce((bytes) => file.writeFile(bytes));
  } finally {
    await file.close();
  }
}

/** Replacing a rig or its filters with the result is never what was meant. */
export async function refuseToReplace(outputPath: string, precious: readonly string[]): Promise<void> {
  const resolve = (path: string): Promise<string | undefined> => realpath(path).catch(() => undefined);
  const target = await resolve(outputPath);
  if (target && (await Promise.all(precious.map(resolve))).includes(target)) {
    throw new EarfieldError(
      `The output would replace ${outputPath}, which this command needs. Choose another name.`,
    );
  }
}
