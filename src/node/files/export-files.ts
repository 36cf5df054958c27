import { chmodSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { access, constants, mkdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { EarfieldError } from "../../errors.ts";
import { accessing } from "../terminal/report.ts";
import { followLinks } from "./output-file.ts";
import { withTemporaryPath } from "./temporary-file.ts";

interface Destination {
  /** Past any link. */
  path: string;
  bytes: Uint8Array;
  /** Of the file that is there now, if any. */
  mode?: number;
}

async function destinationOf(path: string, bytes: Uint8Array): Promise<Destination> {
  const existing = await stat(path).catch(() => undefined);
  if (!existing) return { path: await followLinks(path), bytes };
  if (!existing.isFile()) {
    throw new EarfieldError(`Cannot write ${path}: it is not a file. Move it, or choose another folder.`);
  }
  await access(path, constants.W_OK);
  return { path: await followLinks(path), bytes, mode: existing.mode };
}

/** Synchronous, so that no signal is handled between one file and the next. */
function replaceAll(destinations: Destination[], spareName: string): void {
  const spare = (index: number, age: string) =>
    join(dirname(destinations[index].path), `${spareName}.${index}.${age}`);
  const moved: [from: string, to: string][] = [];
  const move = (from: string, to: string): void => {
    renameSync(from, to);
    moved.push([from, to]);
  };
  const discard = (age: string): void => {
    for (const index of destinations.keys()) rmSync(spare(index, age), { force: true });
  };
  try {
    for (const [index, { bytes, mode }] of destinations.entries()) {
      writeFileSync(spare(index, "new"), bytes, { flag: "wx", mode });
      // The mode given above is cut by the umask.
      if (mode !== undefined) chmodSync(spare(index, "new"), mode & 0o777);
    }
    for (const [index, { path, mode }] of destinations.entries()) {
      if (mode !== undefined) move(path, spare(index, "old"));
      move(spare(index, "new"), path);
    }
  } catch (error) {
    for (const [from, to] of moved.reverse()) renameSync(to, from);
    discard("new");
    throw error;
  }
  discard("old");
}

/** All the files appear, or none does and any of the same names stay as they were. */
export async function writeFileSet(folder: string, files: Record<string, Uint8Array>): Promise<void> {
  await accessing("write", folder, () => mkdir(folder, { recursive: true }));
  const destinations: Destination[] = [];
  for (const [name, bytes] of Object.entries(files)) {
    const path = join(folder, name);
    destinations.push(await accessing("write", path, () => destinationOf(path, bytes)));
  }
  // While the path is lent, Ctrl-C goes to a handler, and so cannot cut in.
  await accessing("write", folder, () =>
    withTemporaryPath(folder, async (spare) => replaceAll(destinations, basename(spare))),
  );
}
