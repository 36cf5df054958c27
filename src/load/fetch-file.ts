import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";

export function checkFileSize(path: string, bytes: number): void {
  if (bytes > LIMITS.maxSofaFileBytes) {
    throw new EarfieldError(
      `"${path}" is larger than ${LIMITS.maxSofaFileBytes / 2 ** 20} MB, the limit for a file that a rig names. Check the path in the rig.`,
    );
  }
}

export async function fetchFile(address: string): Promise<Uint8Array> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  checkFileSize(address, Number(response.headers.get("content-length")));
  return new Uint8Array(await response.arrayBuffer());
}
