import { createReadStream } from "node:fs";
import { type FileHandle, open, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { EarfieldError } from "../../errors.ts";
import type { ByteSource } from "../../io/wav/wav-header.ts";
import { decodeText, mayBeOtherCodePage } from "../../rig/decode-text.ts";
import { accessing, reportWarnings } from "../terminal/report.ts";
import { withTemporaryPath } from "./temporary-file.ts";

/**
 * Opens a file for random access during `use`, which is also told where the bytes lie. A pipe is first copied to
 * disk, so memory stays constant, but only until it passes `maxBytes`, which is enough to refuse it.
 */
export async function withInputFile<Result>(
  path: string,
  use: (source: ByteSource, location: string) => Promise<Result>,
  maxBytes = Number.POSITIVE_INFINITY,
): Promise<Result> {
  const withFile = async (location: string): Promise<Result> => {
    const file = await accessing("read", path, () => open(location));
    try {
      const { size } = await file.stat();
      return await use(
        {
          size,
          read: (offset, length) =>
            accessing("read", path, () => readRange(file, offset, Math.min(length, size - offset))),
        },
        location,
      );
    } finally {
      await file.close();
    }
  };

  const stats = await accessing("read", path, () => stat(path));
  if (stats.isDirectory())
    throw new EarfieldError(`Cannot read ${path}: it is a folder. Give the name of a file.`);
  // A program that starts this one may connect its input by a socket, which cannot be opened by name.
  const isSocketInput = stats.isSocket() && /^\/dev\/(stdin|fd\/0)$/.test(path);
  if (!stats.isFIFO() && !isSocketInput) return withFile(path);
  const copyName = `a copy of ${path} in ${tmpdir()}`;
  return accessing("write", copyName, () =>
    withTemporaryPath(tmpdir(), async (copy) => {
      const pipe = isSocketInput ? process.stdin : createReadStream(path);
      await writeFile(copy, untilPast(maxBytes, pipe), { flag: "r+" });
      return withFile(copy);
    }),
  );
}

async function* untilPast(maxBytes: number, parts: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let bytes = 0;
  for await (const part of parts) {
    yield part;
    bytes += part.length;
    if (bytes > maxBytes) return;
  }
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

/** A whole file or pipe, of which no more is read than it takes to refuse it. */
export const readInputFile = (path: string, kind: string, maxBytes: number): Promise<Uint8Array> =>
  withInputFile(path, (source) => readAll(source, path, kind, maxBytes), maxBytes);

/** The text of a rig or scene. A file does not say which code page it is in, so a doubtful guess is reported. */
export function textOf(bytes: Uint8Array, path: string): string {
  if (mayBeOtherCodePage(bytes)) {
    reportWarnings([
      `${path} is not in UTF-8, and was read as Western text (Windows-1252). If its names or paths come out wrong, save it as UTF-8.`,
    ]);
  }
  return decodeText(bytes);
}
