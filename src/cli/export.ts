import { resolve } from "node:path";
import { Designer } from "../design/designer.ts";
import { exportFilters, exportNameOf } from "../io/export/exporters.ts";
import { writeFileSet } from "./files/export-files.ts";
import { refuseToReplace } from "./files/output-file.ts";
import { printable, reportWarnings } from "./report.ts";
import { openRig } from "./rig-argument.ts";

export async function exportRig(
  rig: string,
  options: { for: string; output: string; sampleRate?: number },
): Promise<void> {
  const program = exportNameOf(options.for);
  const { loaded, paths } = await openRig(rig, options.sampleRate);
  const designer = new Designer(loaded);
  const folder = resolve(options.output);
  const { files, usage } = exportFilters(designer.design(), program, folder);
  for (const name of Object.keys(files)) await refuseToReplace(resolve(folder, name), paths);
  reportWarnings(designer.warnings);
  await writeFileSet(folder, files);
  console.log(printable(usage));
}
