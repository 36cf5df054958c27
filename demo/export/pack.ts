import { designFilters, exportFilters, type LoadOptions, type Rig } from "earfield";
import { strToU8, zipSync } from "fflate";

const FIXED =
  "These filters are fixed, for a head at the seat. There is no head tracking and no limiter. All the filters share one gain, so do not let a program normalise them one by one.";

export interface ExportRequest {
  rig: Rig;
  program: string;
  sampleRate: number;
  folder?: string;
}

export interface Archive {
  zip: Uint8Array<ArrayBuffer>;
  usage: string;
  warnings: string[];
}

export async function packExport(
  { rig, program, sampleRate, folder }: ExportRequest,
  options: LoadOptions,
): Promise<Archive> {
  const filters = await designFilters(rig, { ...options, sampleRate });
  const { files, usage } = exportFilters(filters, program, folder);
  const note = [
    `earfield filters at ${sampleRate} Hz`,
    ...(folder ? [`Unpack these files into ${folder}`] : []),
    usage,
    FIXED,
    ...filters.warnings,
  ];
  const zip = zipSync({ ...files, "README.txt": strToU8(`${note.join("\n\n")}\n`) });
  return { zip, usage, warnings: filters.warnings };
}
