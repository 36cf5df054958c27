import { looksLikeSofa } from "../../io/sofa/sofa-file.ts";
import { checkSofaSize } from "../../io/sofa/sofa-layout.ts";
import { type ByteSource, looksLikeWav, readWavHeader } from "../../io/wav/wav-header.ts";
import { checkResponseWav } from "../../io/wav/wav-responses.ts";
import { LIMITS } from "../../limits.ts";
import { readAll, withInputFile } from "./input-file.ts";

/** A smaller file is read sooner than a second copy of HDF5 starts. */
const LOOK_FIRST_BYTES = 2 ** 27;
const SNIFF_BYTES = 2 ** 16;

/** The shape of a SOFA file's data, read in place. Empty if it cannot be: the full reader then says why. */
async function shapeOnDisk(location: string): Promise<number[]> {
  const h5wasm = await import("h5wasm/node");
  (await h5wasm.ready).activate_throwing_error_handler();
  let file: InstanceType<typeof h5wasm.File> | undefined;
  try {
    file = new h5wasm.File(location, "r");
    const data = file.get(file.keys().includes("Data.IR") ? "Data.IR" : "Data.Real");
    return (data instanceof h5wasm.Dataset && data.shape) || [];
  } catch {
    return [];
  } finally {
    file?.close();
  }
}

/** The whole of a head or a measurement, unless it is seen to be too large. `location` is where its bytes lie. */
export async function readResponseFile(
  source: ByteSource,
  path: string,
  location: string,
): Promise<Uint8Array> {
  const start = await source.read(0, SNIFF_BYTES);
  const isWav = looksLikeWav(start);
  if (source.size > LOOK_FIRST_BYTES) {
    if (isWav) checkResponseWav(await readWavHeader(source, path), path);
    else if (source.size <= LIMITS.maxSofaFileBytes && looksLikeSofa(start)) {
      const shape = await shapeOnDisk(location);
      checkSofaSize(
        path,
        shape[0] ?? 0,
        shape.reduce((product, length) => product * length, 1),
      );
    }
  }
  return readAll(source, path, isWav ? "WAV" : "SOFA", LIMITS.maxSofaFileBytes);
}

/** A file that a rig names. */
export const readNamedFile = (path: string): Promise<Uint8Array> =>
  withInputFile(
    path,
    (source, location) => readResponseFile(source, path, location),
    LIMITS.maxSofaFileBytes,
  );
