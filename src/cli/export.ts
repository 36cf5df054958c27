import { resolve } from "node:path";
import { cupWarnings } from "../analysis/cup-warnings.ts";
import { EarfieldError } from "../errors.ts";
import { counted } from "../io/counted.ts";
import { builderFiles } from "../io/cups/builder-files.ts";
import { exportFilters, exportNameOf } from "../io/export/exporters.ts";
import { writeFileSet } from "../node/files/export-files.ts";
import { filesOf, openRig, withRig } from "../node/files/open-rig.ts";
import { refuseToReplace } from "../node/files/output-file.ts";
import { createDesigner, describeDelay, warnOfAudition } from "../node/terminal/designing.ts";
import { printable, reportWarnings, reportWritten } from "../node/terminal/report.ts";
import { writeBuilderFiles } from "./builder-files.ts";

/** Nothing is solved, and no file that the rig names is read. */
async function exportForBuilder(rig: string, output: string, wallMetres?: number): Promise<void> {
  const { made, paths, warnings } = await withRig(rig, async (checked) => ({
    made: builderFiles(checked, { wallMetres }),
    paths: filesOf(rig, checked),
    warnings: cupWarnings(checked),
  }));
  reportWarnings(warnings);
  await writeBuilderFiles(made, output, paths);
  console.log(
    "Print left-cup.stl and right-cup.stl in millimetres, and mark the top of each, which is toward +y. Wire the drivers as channels.csv lists them.",
  );
}

export async function exportRig(
  rig: string,
  output: string,
  options: { for: string; sampleRate?: number; wall?: number },
): Promise<void> {
  if (options.for.toLowerCase() === "builder") return exportForBuilder(rig, output, options.wall);
  if (options.wall !== undefined)
    throw new EarfieldError(
      "--wall is the thickness of a printed cup. Use it with --for builder, or leave it out.",
    );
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
