import { createHash } from "node:crypto";
import type { LoadedRig } from "../../../acoustics/loaded-rig.ts";
import { type Command, type FileNote, fileNamesIn } from "../../../engine/remote-protocol.ts";
import { EarfieldError } from "../../../errors.ts";
import { loadRig } from "../../../load/load-rig.ts";
import { parseRig } from "../../../rig/parse-rig.ts";
import type { Rig, RigInput } from "../../../rig/rig.ts";

export interface PackedFile extends FileNote {
  bytes: Uint8Array;
}

/** A rig with the bytes of every file that it names, so that nothing more is read from the disk. */
export interface PackedRig {
  rig: Rig;
  files: PackedFile[];
}

export const sha256Of = (bytes: Uint8Array | string): string =>
  createHash("sha256").update(bytes).digest("hex");

export const notesOf = ({ files }: PackedRig): FileNote[] =>
  files.map(({ name, sha256 }) => ({ name, sha256 }));

export async function packRig(
  rig: Rig,
  read: (name: string) => Uint8Array | Promise<Uint8Array>,
): Promise<PackedRig> {
  const files: PackedFile[] = [];
  for (const name of fileNamesIn(rig)) {
    const bytes = await read(name);
    files.push({ name, bytes, sha256: sha256Of(bytes) });
  }
  return { rig, files };
}

function bytesNamed(files: readonly { name: string; bytes?: Uint8Array }[], name: string): Uint8Array {
  const bytes = files.find((file) => file.name === name)?.bytes;
  if (bytes) return bytes;
  throw new EarfieldError(`The rig names "${name}", which did not come with it. Open that file in the app.`);
}

/** What a page sent. It leaves out the files that `present` has already. */
export function unpackUpload(
  { rig, files }: Extract<Command, { type: "rig" }>,
  upload: Uint8Array,
  present: PackedRig,
): Promise<PackedRig> {
  if (files.reduce((sum, { length = 0 }) => sum + length, 0) !== upload.length)
    throw new EarfieldError("The rig's files did not arrive whole. Choose the rig again.");
  let end = 0;
  const sent = files.map(({ name, sha256, length }) => {
    if (length === undefined)
      return { name, bytes: present.files.find((file) => file.sha256 === sha256)?.bytes };
    end += length;
    return { name, bytes: upload.slice(end - length, end) };
  });
  return packRig(parseRig(rig as RigInput), (name) => bytesNamed(sent, name));
}

export const loadPacked = ({ rig, files }: PackedRig, sampleRate?: number): Promise<LoadedRig> =>
  loadRig(rig, { sampleRate, readFile: async (name) => bytesNamed(files, name) });
