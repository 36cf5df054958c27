import { createReadStream } from "node:fs";
import { type FileHandle, open, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { EarfieldError } from "../errors.ts";
import type { ByteSource } from "../io/wav-header.ts";
import { accessing } from "./report.ts";
import { withTemporaryPath } from "./temporary-file.ts";

/** Opens a file for random access during `use`. A pipe is first copied to disk, so memory stays constant. */
export async function withInputFile<Result>(
  path: string,
  use: (source: ByteSource) => Promise<Result>,
): Promise<Result> {
  const withFile = async (location: string): Promise<Result> => {
    const file = await accessing("read", path, () => open(location));
    try {
      const { size } = await file.stat();
      return await use({
        size,
        read: (offset, length) =>
          accessing("read", path, () => readRange(file, offset, Math.min(length, size - offset))),
      });
    } finally {
      await file.close();
    }
  };

  const stats = await accessing("read", path, () => stat(path));
  if (stats.isDirectory())
    throw new EarfieldError(`Cannot read ${path}: it is a folder. Give the name of a file.`);
  if (!stats.isFIFO()) return withFile(path);
  return withTemporaryPath(tmpdir(), async (copy) => {
    await accessing("write", `a copy of ${path} in ${tmpdir()}`, () =>
      writeFile(copy, createReadStream(path), { flag: "wx", mode: 0o600 }),
    );
    return withFile(copy);
  });
}

async function readRange(file: FileHandle, offset: number, length: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(Math.max(length, 0));
  let filled = 0;
  while (filled < length) {
    const { bytesRead } = await file.read(bytes, filled, length - filled, offset + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return bytes.subarray(0, filled);
}

export async function readAll(
  source: ByteSource,
  path: string,
  kind: string,
  maxBytes: number,
): Promise<Uint8Array> {
  if (source.size > maxBytes) {
    throw new EarfieldError(
      `${path} is larger than ${maxBytes / 2 ** 20} MB, the limit for a ${kind} file. Check that it is the file you meant.`,
    );
  }
  return source.read(0, source.size);
}
