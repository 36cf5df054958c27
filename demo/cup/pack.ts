import { builderFiles, type Rig } from "earfield";
import { strToU8, zipSync } from "fflate";

interface CupRequest {
  rig: Rig;
  rigText: string;
  wallMetres: number;
}

export function packCup({ rig, rigText, wallMetres }: CupRequest): Uint8Array<ArrayBuffer> {
  const files = builderFiles(rig, { wallMetres });
  return zipSync({ ...files, "channels.csv": strToU8(files["channels.csv"]), "rig.json": strToU8(rigText) });
}
