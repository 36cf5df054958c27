import { keyOf, type SolvedTable, type SolverJob } from "../../acoustics/cups/solver-job.ts";
import { EarfieldError } from "../../errors.ts";
import { SHIPPED_TABLES } from "../../generated/rise-tables.ts";
import { fromBase64 } from "../../io/base64.ts";
import { decodeTable, encodeTable, tableName } from "../../io/cups/table-codec.ts";
import type { Host } from "../host.ts";
import type { Loading } from "../load-options.ts";
import { readStored, writeStored } from "./table-cache.ts";

const MEMORY_BYTES = 64 * 2 ** 20;
/** By key, with the most recently used last. */
const inMemory = new Map<string, SolvedTable>();

function remember(job: SolverJob, table: SolvedTable): void {
  inMemory.delete(keyOf(job));
  inMemory.set(keyOf(job), table);
  let total = 0;
  for (const [key, kept] of [...inMemory].reverse()) {
    total += kept.reduce((bytes, values) => bytes + values.byteLength, 0);
    if (total > MEMORY_BYTES) inMemory.delete(key);
  }
}

async function findTable(host: Host, job: SolverJob): Promise<SolvedTable | null> {
  const known = inMemory.get(keyOf(job));
  if (known) return known;
  const name = tableName(job);
  const shipped = await SHIPPED_TABLES[name]?.();
  const stored = shipped ? fromBase64(shipped.BASE64) : await readStored(host, name);
  return stored ? decodeTable(job, stored) : null;
}

/** Returns the table as it was stored, so that the first run and every later one give the same filters. */
async function storeTable(host: Host, job: SolverJob, table: SolvedTable): Promise<SolvedTable> {
  if (!table.every((values) => values.every(Number.isFinite))) {
    throw new EarfieldError("This cup has no finite solution. Lower headphones.reflection.");
  }
  const stored = await encodeTable(job, table);
  await writeStored(host, tableName(job), stored);
  return (await decodeTable(job, stored)) ?? table;
}

/** Each job's table: from memory, the package or the cache, or else solved. Callers share them, so never change one. */
export async function loadTables(jobs: readonly SolverJob[], loading: Loading): Promise<SolvedTable[]> {
  const found = await Promise.all(jobs.map((job) => findTable(loading.host, job)));
  const missing = jobs.filter((_, index) => !found[index]);
  const solved =
    missing.length > 0 ? await (await import("./solver-threads.ts")).solveOnThreads(missing, loading) : [];
  const tables: SolvedTable[] = [];
  for (const [index, job] of jobs.entries()) {
    tables.push(found[index] ?? (await storeTable(loading.host, job, solved[missing.indexOf(job)])));
    remember(job, tables[index]);
  }
  loading.signal?.throwIfAborted();
  return tables;
}
