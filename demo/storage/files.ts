import { EarfieldError, type Rig } from "earfield";
import { fileNamesIn } from "../../src/engine/remote-protocol.ts";
import { ProblemError, reportProblem } from "../problems/problems.ts";

// The files that a rig names. They are too big for localStorage, so they live in IndexedDB.
const DATABASE_VERSION = 1;
const STORE = "files";
/** Those that the browser would not store. */
const inMemory = new Map<string, Uint8Array>();

function settled<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function transact<T>(
  mode: IDBTransactionMode,
  ask: (store: IDBObjectStore) => IDBRequest<T>,
): Promise<T> {
  const opening = indexedDB.open("earfield", DATABASE_VERSION);
  opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
  const database = await settled(opening);
  return new Promise<T>((resolve, reject) => {
    const transaction = database.transaction(STORE, mode);
    const request = ask(transaction.objectStore(STORE));
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  }).finally(() => database.close());
}

/** The contents of files that the user chose. Any that are too large are refused unread. */
export async function readBytes(chosen: File[], maxMegabytes: number): Promise<Uint8Array[]> {
  if (chosen.reduce((bytes, { size }) => bytes + size, 0) > maxMegabytes * 2 ** 20) {
    throw new EarfieldError(
      `The page opens no more than ${maxMegabytes} MB for this. Choose something smaller.`,
    );
  }
  return Promise.all(chosen.map(async (file) => new Uint8Array(await file.arrayBuffer())));
}

export async function keepFile(name: string, bytes: Uint8Array): Promise<void> {
  try {
    await transact("readwrite", (store) => store.put(bytes, name));
    inMemory.delete(name);
  } catch {
    inMemory.set(name, bytes);
    reportProblem("storage", {
      what: `“${name}” works now, but the browser would not store it.`,
      cure: "Open it again on your next visit.",
    });
  }
}

export async function hasFile(name: string): Promise<boolean> {
  return inMemory.has(name) || (await transact("readonly", (store) => store.count(name)).catch(() => 0)) > 0;
}

/** `wanted`, or a numbered name if that is taken: a kept rig or a listening test may name the file that has it. */
export async function freeFileName(wanted: string, alsoTaken: string[] = []): Promise<string> {
  let name = wanted;
  for (let copy = 2; alsoTaken.includes(name) || (await hasFile(name)); copy++) name = `${copy}-${wanted}`;
  return name;
}

export async function forgetFile(name: string): Promise<void> {
  inMemory.delete(name);
  // A file that cannot be deleted only takes up room.
  await transact("readwrite", (store) => store.delete(name)).catch(() => undefined);
}

/** The caller gets its own copy, and may hand it on to a worker. */
export async function readFile(name: string): Promise<Uint8Array<ArrayBuffer>> {
  const bytes: unknown =
    inMemory.get(name)?.slice() ??
    (await transact("readonly", (store) => store.get(name)).catch(() => undefined));
  if (bytes instanceof Uint8Array) return bytes as Uint8Array<ArrayBuffer>;
  throw new ProblemError({
    what: `The browser no longer has “${name}”.`,
    cure: "Open that file again, or stop using it: choose another head, or stop using the measurement under “Set up”.",
  });
}

/** The files that hold a rig's measurement. */
export const measuredFiles = ({ measured = [] }: Pick<Rig, "measured">): string[] => [measured].flat();

/** The files that hold a rig's heads. */
export const headFiles = ({ listeners, audition }: Rig): string[] =>
  [...listeners, ...(audition ? [audition] : [])].flatMap(({ head }) =>
    head.model === "sofa" ? head.file : [],
  );

/** Every file that the rigs name, for a worker. */
export async function readRigFiles(...rigs: Rig[]): Promise<Map<string, Uint8Array>> {
  const files = new Map<string, Uint8Array>();
  for (const name of new Set(rigs.flatMap(fileNamesIn))) files.set(name, await readFile(name));
  return files;
}
