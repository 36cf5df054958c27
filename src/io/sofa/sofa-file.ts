import type { Dataset, File as Hdf5File } from "h5wasm";
import { EarfieldError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { markFills } from "./sofa-gaps.ts";
import { attributeText } from "./sofa-text.ts";

/** A numeric array in a SOFA file. Nothing is inflated until it is read. */
export interface SofaVariable {
  name: string;
  /** Row-major. A scalar has the shape []. */
  shape: number[];
  size: number;
  /** Empty when absent. */
  attribute(name: string): string;
  /** For the small tables: positions, delays, rates and frequencies. A value that was never written is NaN. */
  readFloat64(): Float64Array;
  readFloat32(): Float32Array;
}

/** The netCDF-4 container of a SOFA file. It knows nothing of conventions. */
export interface SofaFile {
  /** What to call the file in messages. */
  name: string;
  /** A global attribute; empty when absent. */
  attribute(name: string): string;
  variable(name: string): SofaVariable | undefined;
}

const HDF5_SIGNATURE = [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];
/** Large arrays cross from WebAssembly in slabs, because its heap never shrinks. */
const SLAB_SAMPLES = 2 ** 22;

let filesOpened = 0;

/** HDF5 puts its signature at byte 0, or after a user block at 512, 1024, 2048, … */
export function looksLikeSofa(bytes: Uint8Array): boolean {
  for (let offset = 0; offset < bytes.length; offset = Math.max(512, 2 * offset)) {
    if (HDF5_SIGNATURE.every((byte, index) => bytes[offset + index] === byte)) return true;
  }
  return false;
}

/** Opens the file for the duration of `use`. */
export async function withSofaFile<Result>(
  bytes: Uint8Array,
  name: string,
  use: (file: SofaFile) => Result,
): Promise<Result> {
  checkContainer(bytes, name);
  const h5wasm = await import("h5wasm");
  const runtime = await h5wasm.ready;
  // Otherwise HDF5 prints its error stack and carries on with garbage.
  runtime.activate_throwing_error_handler();

  const path = `/earfield-${filesOpened++}.sofa`;
  // The file is only read, so it can share the caller's bytes instead of doubling them.
  const lent = { flags: "w", canOwn: true };
  runtime.FS.writeFile(path, bytes, lent);
  let file: Hdf5File | undefined;
  try {
    const root = guarded(name, () => new h5wasm.File(path, "r"));
    file = root;
    return use({
      name,
      attribute: (key) => guarded(name, () => attributeText(root.attrs[key])),
      variable: (key) =>
        guarded(name, () => {
          const entity = root.keys().includes(key) ? root.get(key) : null;
          return entity instanceof h5wasm.Dataset ? wrapDataset(entity, key, name) : undefined;
        }),
    });
  } finally {
    guarded(name, () => file?.close());
    runtime.FS.unlink(path);
  }
}

function checkContainer(bytes: Uint8Array, name: string): void {
  if (bytes.length > LIMITS.maxSofaFileBytes) {
    throw new EarfieldError(
      `${name} is larger than ${LIMITS.maxSofaFileBytes / 2 ** 20} MB, the limit for a SOFA file. Use a set with fewer directions or shorter responses.`,
    );
  }
  if (looksLikeSofa(bytes)) return;
  const start = String.fromCharCode(...bytes.subarray(0, 64));
  throw new EarfieldError(`${name} is not a SOFA file: ${describeImpostor(start)}`);
}

function describeImpostor(start: string): string {
  if (start === "") return "it is empty. Download or copy it again.";
  if (start.startsWith("version https://git-lfs")) return "it is a Git LFS pointer. Run `git lfs pull`.";
  if (/^\s*</.test(start)) return "it is a web page. Check its address, and download the file itself.";
  if (/^(RIFF|RIFX|RF64)/.test(start)) return "it is a WAV file. Choose a .sofa file of HRIRs.";
  if (start.startsWith("PK") || start.startsWith("\x1f\x8b")) return "it is an archive. Unpack it first.";
  if (start.startsWith("CDF")) return "it is classic netCDF. Convert it with `nccopy -k netCDF-4`.";
  return "it has no HDF5 signature. Choose a .sofa file of HRIRs.";
}

/** HDF5's own messages are stacks of C functions, which help no user. */
function guarded<Result>(fileName: string, action: () => Result): Result {
  try {
    return action();
  } catch (cause) {
    if (cause instanceof EarfieldError) throw cause;
    throw new EarfieldError(
      `${fileName} cannot be read: it is cut short, damaged, or compressed with something other than deflate. Download or export it again.`,
      { cause },
    );
  }
}

const productOf = (lengths: number[]): number => lengths.reduce((product, length) => product * length, 1);

function wrapDataset(dataset: Dataset, name: string, fileName: string): SofaVariable {
  const shape = dataset.shape ?? [0];
  const size = productOf(shape);

  function read<Numbers extends Float32Array | Float64Array>(
    Type: new (length: number) => Numbers,
    limit: number,
  ): Numbers {
    if (size > limit) {
      throw new EarfieldError(
        `${fileName} is too large: ${name} holds ${shape.join(" × ")} values, and the limit is ${limit}. Use a set with fewer directions or shorter responses.`,
      );
    }
    const notNumbers = (): EarfieldError =>
      new EarfieldError(`${fileName}: ${name} does not hold numbers. Export the file again.`);
    const { size: valueBytes, chunks } = dataset.metadata;
    if (valueBytes > Float64Array.BYTES_PER_ELEMENT) throw notNumbers();
    // HDF5 inflates a whole chunk for any part of it, and a chunk may be far larger than its array.
    if (chunks && productOf(chunks) > limit) {
      throw new EarfieldError(
        `${fileName} stores ${name} in chunks of ${chunks.join(" × ")} values, and the limit is ${limit}. Repack it with \`h5repack -l CONTI\`.`,
      );
    }
    const numbers = new Type(size);
    if (size === 0) return numbers;
    const copy = (values: unknown, offset: number): void => {
      if (typeof values === "number" || typeof values === "bigint") numbers[offset] = Number(values);
      else if (values instanceof BigInt64Array || values instanceof BigUint64Array) {
        for (let at = 0; at < values.length; at++) numbers[offset + at] = Number(values[at]);
      } else if (ArrayBuffer.isView(values)) numbers.set(values as Float64Array, offset);
      else throw notNumbers();
    };
    if (size <= SLAB_SAMPLES) {
      copy(dataset.value, 0);
      return numbers;
    }
    // Slabs are whole chunks high, so that no chunk is inflated twice.
    const rowSize = size / shape[0];
    const chunkRows = chunks?.[0] ?? 1;
    const slabRows = chunkRows * Math.max(1, Math.floor(SLAB_SAMPLES / rowSize / chunkRows));
    for (let row = 0; row < shape[0]; row += slabRows) {
      copy(dataset.slice([[row, Math.min(row + slabRows, shape[0])]]), row * rowSize);
    }
    return numbers;
  }

  return {
    name,
    shape,
    size,
    attribute: (key) => guarded(fileName, () => attributeText(dataset.attrs[key])),
    readFloat64: () =>
      guarded(fileName, () =>
        markFills(read(Float64Array, LIMITS.maxSofaTableValues), dataset.attrs._FillValue?.value),
      ),
    readFloat32: () => guarded(fileName, () => read(Float32Array, LIMITS.maxSofaSamples)),
  };
}
