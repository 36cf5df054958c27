import { resolve } from "node:path";
import { counted } from "../io/counted.ts";
import { exportFilters, exportNameOf } from "../io/export/exporters.ts";
import { writeFileSet } from "../node/files/export-files.ts";
import { openRig } from "../node/files/open-rig.ts";
import { refuseToReplace } from "../node/files/output-file.ts";
import { createDesigner, describeDelay, warnOfAudition } from "../node/terminal/designing.ts";
import { printable, reportWarnings, reportWritten } from "../node/terminal/report.ts";

export async function exportRig(
  rig: string,
  output: string,
  options: { for: string; sampleRate?: number },
): Promise<void> {
  const program = exportNameOf(options.for);
  const { loaded, paths } = await openRig(rig, options.sampleRate);
  const designer = createDesigner(loaded);
  const folder = resolve(output);
  const { files, usage } = exportFilters(designer.design(), program, folder);
  for (const name of Object.keys(files)) await refuseToReplace(resolve(folder, name), paths);
  reportWarnings(designer.warnings);
  warnOfAudition(loaded.rig);
  await writeFileSet(folder, files);
  reportWritten(output, counted(Object.keys(files).length, "file"));
  const delay = describeDelay(designer.delayFrames, designer.sampleRate);
  // Stdout holds the usage alone, which a script may read.
  console.error(`The filters delay the sound by ${delay}, and the convolver adds its own buffer.`);
  console.log(printable(usage));
}
