import { renameSync, type Stats } from "node:fs";
import { access, constants, type FileHandle, open, readlink, realpath, stat } from "node:fs/promises";
import { dirname, resolve, sep } from "node:path";
import { EarfieldError } from "../../errors.ts";
import { accessing, reportLine } from "../terminal/report.ts";
import { ifStopped, withTemporaryPath } from "./temporary-file.ts";

/** Calls `write` for each part of the file, in order. */
type Producer = (write: (bytes: Uint8Array) => Promise<void>) => Promise<void>;

const STANDARD_OUTPUT = /^\/(dev\/stdout|(dev|proc\/self)\/fd\/1)$/;
const OPEN_DESCRIPTOR = /^\/(dev\/stderr$|(dev|proc\/self)\/fd\/)/;

/** The file appears whole or not at all, and any file of that name stays as it was until then. */
export function writeOutputFile(path: string, produce: Producer): Promise<void> {
  return accessing("write", path, async () => {
    if (path === "" || path.endsWith("/") || path.endsWith(sep)) {
      throw new EarfieldError(`The output "${path}" has no file name. Give one, such as out.wav.`);
    }
    if (STANDARD_OUTPUT.test(path)) return produce(writeToStandardOutput);
    const existing = await stat(path).catch(ifMissing);
    // A pipe or a device must not be replaced. A folder fails here, before any work is done.
    if (OPEN_DESCRIPTOR.test(path) || (existing && !existing.isFile()))
      return fill(await open(path, "w"), produce);

    if (existing) await access(path, constants.W_OK);
    const target = await followLinks(path);
    const replace = async (temporary: string): Promise<void> => {
      await fill(await open(temporary, "r+"), produce, existing);
      // At once, so that no signal can be handled while it is unknown whether the file was replaced.
      renameSync(temporary, target);
    };
    await ifStopped(
      () => reportLine(`Stopped. Nothing was written to ${path}.`),
      () => withTemporaryPath(dirname(target), replace, existing ? 0o600 : 0o666),
    );
  });
}

function ifMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== "ENOENT") throw error;
}

/** Unlike `realpath`, this also follows a link to a file that is yet to be made. */
export async function followLinks(path: string): Promise<string> {
  const link = await readlink(path).catch(() => undefined);
  return link === undefined ? path : followLinks(resolve(await realpath(dirname(path)), link));
}

/** It may be a socket, or a file that the caller holds open, so it cannot be opened again by name. */
const writeToStandardOutput = (bytes: Uint8Array): Promise<void> =>
  new Promise((done, fail) => process.stdout.write(bytes, (error) => (error ? fail(error) : done())));

async function fill(file: FileHandle, produce: Producer, replaced?: Stats): Promise<void> {
  try {
    if (replaced) {
      // Only root may give a file away, and some disks keep no modes.
      await file.chown(replaced.uid, replaced.gid).catch(() => undefined);
      await file.chmod(replaced.mode & 0o777).catch(() => undefined);
    }
    // On a handle, writeFile carries on from the last write, and retries a short one.
    await produce((bytes) => file.writeFile(bytes));
  } finally {
    await file.close();
  }
}

/** Replacing a rig or its filters with the result is never what was meant. */
export async function refuseToReplace(outputPath: string, precious: readonly string[]): Promise<void> {
  const real = (path: string): Promise<string | undefined> => realpath(path).catch(() => undefined);
  const target = await real(outputPath);
  if (target && (await Promise.all(precious.map(real))).includes(target)) {
    throw new EarfieldError(
      `The output would replace ${outputPath}, which this command needs. Choose another name.`,
    );
  }
}

/** Refuses before the work what would otherwise fail, or do harm, after it. */
export async function checkOutput(path: string, precious: readonly string[]): Promise<void> {
  await refuseToReplace(path, precious);
  await accessing("write", path, () => access(dirname(path)));
}
