import { keyOf, type SolvedTable, type SolverJob } from "../../acoustics/cups/solver-job.ts";

/*
 * A stored table is gzip, whose checksum catches damage, around:
 *
 *   the header's length (uint32, little-endian), the header (JSON),
 *   [byte, low to high][wavenumber][value]: each value in steps, zigzag-mapped.
 *
 * High bytes are mostly zero, and compress best on their own.
 */
const FORMAT_VERSION = 1;
const VALUE_BYTES = 3;
/** Steps up to the largest value at one wavenumber. The cup's matrix gets inverted, so it needs finer ones. */
const CUP_STEPS = 2 ** 19;
const HEAD_STEPS = 2 ** 15;

interface Header {
  version: number;
  key: string;
  rows: { length: number; step: number }[];
}

type Bytes = Uint8Array<ArrayBuffer>;

async function through(bytes: Bytes, stream: CompressionStream | DecompressionStream): Promise<Bytes> {
  const writer = stream.writable.getWriter();
  // A failure reaches the reader too.
  writer
    .write(bytes)
    .then(() => writer.close())
    .catch(() => {});
  const reader = stream.readable.getReader();
  const chunks: Bytes[] = [];
  for (let read = await reader.read(); !read.done; read = await reader.read()) chunks.push(read.value);
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

/** A file name for a job's table, from the 64-bit FNV-1a hash of its key. The table holds the whole key. */
export function tableName(job: SolverJob): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(keyOf(job)))
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return `${"cup" in job ? "cup" : "head"}-${hash.toString(16).padStart(16, "0")}.bin`;
}

export function encodeTable(job: SolverJob, table: SolvedTable): Promise<Bytes> {
  const steps = "cup" in job ? CUP_STEPS : HEAD_STEPS;
  const rows = table.map((values) => ({
    length: values.length,
    step: values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0) / steps || 1,
  }));
  const header = new TextEncoder().encode(
    JSON.stringify({ version: FORMAT_VERSION, key: keyOf(job), rows } satisfies Header),
  );
  const count = rows.reduce((sum, { length }) => sum + length, 0);
  const bytes = new Uint8Array(4 + header.length + VALUE_BYTES * count);
  new DataView(bytes.buffer).setUint32(0, header.length, true);
  bytes.set(header, 4);
  let at = 4 + header.length;
  table.forEach((values, row) => {
    for (let index = 0; index < values.length; index++, at++) {
      const whole = Math.round(values[index] / rows[row].step);
      const zigzag = (whole << 1) ^ (whole >> 31);
      for (let byte = 0; byte < VALUE_BYTES; byte++) bytes[at + byte * count] = zigzag >>> (8 * byte);
    }
  });
  return through(bytes, new CompressionStream("gzip"));
}

/** Null if `stored` is damaged, in another format, or the answer to another job. */
export async function decodeTable(job: SolverJob, stored: Bytes): Promise<SolvedTable | null> {
  try {
    const bytes = await through(stored, new DecompressionStream("gzip"));
    let at = 4 + new DataView(bytes.buffer).getUint32(0, true);
    const { version, key, rows }: Header = JSON.parse(new TextDecoder().decode(bytes.subarray(4, at)));
    const count = rows.reduce((sum, { length }) => sum + length, 0);
    if (version !== FORMAT_VERSION || key !== keyOf(job) || bytes.length !== at + VALUE_BYTES * count)
      return null;
    return rows.map(({ length, step }) => {
      const values = new Float64Array(length);
      for (let index = 0; index < length; index++, at++) {
        const zigzag = bytes[at] | (bytes[at + count] << 8) | (bytes[at + 2 * count] << 16);
        values[index] = ((zigzag >>> 1) ^ -(zigzag & 1)) * step;
      }
      return values;
    });
  } catch {
    return null;
  }
}
