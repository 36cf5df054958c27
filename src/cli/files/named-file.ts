import { looksLikeSofa } from "../../io/sofa/sofa-file.ts";
import { checkSofaSize } from "../../io/sofa/sofa-layout.ts";
import type { ByteSource } from "../../io/wav/wav-header.ts";
import { LIMITS } from "../../limits.ts";
import { readAll, withInputFile } from "./input-file.ts";

/** A smaller file is read sooner than a second copy of HDF5 starts. */
const LOOK_FIRST_BYTES = 2 ** 27;

/** The shape of a SOFA file's data, read in place. Empty if it cannot be: the full reader then says why. */
async function shapeOnDisk(location: string): Promise<number[]> {
  const h5wasm = await import("h5wasm/node");
  (await h5wasm.ready).activate_throwing_error_handler();
  try {
    const file = new h5wasm.File(location, "r");
    const data = file.get(file.keys().includes("Data.IR") ? "Data.IR" : "Data.Real");
    const shape = data instanceof h5wasm.Dataset ? data.shape : undefined;
    file.close();
    return shape ?? [];
  } catch {
    return [];
  }
}

/** The whole of a head or a measurement, unless it is seen to be too large. `location` is where its bytes lie. */
export async function readResponseFile(
  source: ByteSource,
  path: string,
  location: string,
): Promise<Uint8Array> {
  const isLarge = source.size > LOOK_FIRST_BYTES && source.size <= LIMITS.maxSofaFileBytes;
  if (isLarge && looksLikeSofa(await source.read(0, 2 ** 16))) {
    const shape = await shapeOnDisk(location);
    checkSofaSize(
      path,
      shape[0] ?? 0,
      shape.reduce((product, length) => product * length, 1),
    );
  }
  return readAll(source, path, "SOFA", LIMITS.maxSofaFileBytes);
}

/** A file that a rig names. */
export const readNamedFile = (path: string): Promise<Uint8Array> =>
  withInputFile(
    path,
    (source, location) => readResponseFile(source, path, location),
    LIMITS.maxSofaFileBytes,
  );
