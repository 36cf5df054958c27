import { ProblemError, reportProblem } from "./problems.ts";

// The files that a rig names. They are too big for localStorage, so they live in IndexedDB.
const DATABASE_VERSION = 1;
const STORE = "files";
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
export async function readFile(name: string): Promise<Uint8Array> {
  const bytes: unknown =
    inMemory.get(name)?.slice() ??
    (await transact("readonly", (store) => store.get(name)).catch(() => undefined));
  if (bytes instanceof Uint8Array) return bytes;
  throw new ProblemError({
    what: `The browser no longer has “${name}”.`,
    cure: "Open that file again under “Head and filters”, or choose another head.",
  });
}
