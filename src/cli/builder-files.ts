import { resolve } from "node:path";
import { counted } from "../io/counted.ts";
import type { builderFiles } from "../io/cups/builder-files.ts";
import { writeFileSet } from "../node/files/export-files.ts";
import { refuseToReplace } from "../node/files/output-file.ts";
import { reportWritten } from "../node/terminal/report.ts";

export async function writeBuilderFiles(
  made: ReturnType<typeof builderFiles>,
  folder: string,
  precious: readonly string[],
): Promise<void> {
  const files = { ...made, "channels.csv": new TextEncoder().encode(made["channels.csv"]) };
  for (const name of Object.keys(files)) await refuseToReplace(resolve(folder, name), precious);
  await writeFileSet(resolve(folder), files);
  reportWritten(folder, counted(Object.keys(files).length, "file"));
}
