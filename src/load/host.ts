// What loading needs from a platform. src/node and src/browser each supply it.

export type Bytes = Uint8Array<ArrayBuffer>;

/** Named bytes that outlive the process or the page. Any call may fail. */
export interface ByteCache {
  read(name: string): Promise<Bytes | undefined>;
  write(name: string, bytes: Bytes): Promise<void>;
  /** The most recently used first. Sizes are in bytes. */
  list(): Promise<{ name: string; size: number }[]>;
  remove(name: string): Promise<unknown>;
}

export interface Thread {
  postMessage(message: unknown): void;
  terminate(): unknown;
}

export interface Host {
  /** Reads a file that a rig names, unless the caller brings a reader. */
  readFile(path: string): Promise<Uint8Array>;
  openCache(): Promise<ByteCache>;
  coreCount(): number;
  /** Runs a script that is written as a Web Worker, with the globals `onmessage` and `postMessage`. */
  startSolver(
    source: string,
    onValues: (values: Float64Array) => void,
    onError: (error: Error) => void,
  ): Thread;
}
