import type { Rig } from "earfield";
import { ProblemError, reportProblem } from "./problems.ts";

// The files that a rig names. They are too big for localStorage, so they live in IndexedDB.
const DATABASE_VERSION = 1;
const STORE = "files";
const KEEP_DOWNLOAD_MS = 60_000;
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

export async function keepFile(name: string, bytes: Uint8Array): Promise<void> {
  inMemory.set(name, bytes);
  await transact("readwrite", (store) => store.put(bytes, name)).catch(() =>
    reportProblem("storage", {
      what: `“${name}” works now, but the browser would not store it.`,
      cure: "Open it again on your next visit.",
    }),
  );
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
    cure: "Open that file again, or stop using it: a head under “Head and filters”, a measurement under “Measure”.",
  });
}

/** The files that hold a rig's measurement. */
export const measuredFiles = ({ measured = [] }: Pick<Rig, "measured">): string[] => [measured].flat();

/** Every file that the rigs' listeners and measurements name, for a worker. */
export async function readRigFiles(...rigs: Rig[]): Promise<Map<string, Uint8Array>> {
  const heads = rigs.flatMap(({ listeners }) =>
    listeners.flatMap(({ head }) => (head.model === "sofa" ? head.file : [])),
  );
  const files = new Map<string, Uint8Array>();
  for (const name of new Set([...heads, ...rigs.flatMap(measuredFiles)]))
    files.set(name, await readFile(name));
  return files;
}

export function downloadFile(name: string, content: BlobPart, type = "application/octet-stream"): void {
  const href = URL.createObjectURL(new Blob([content], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_DOWNLOAD_MS);
}
