import { mkdir } from "node:fs/promises";
import { resolve } from "node:path";
import { Designer } from "../design/designer.ts";
import { EarfieldError } from "../errors.ts";
import type { Exporter } from "../io/export/exporter.ts";
import { EXPORTERS } from "../io/export/exporters.ts";
import { quote, suggest } from "../rig/schema-parts.ts";
import { refuseToReplace, writeOutputFile } from "./output-file.ts";
import { accessing, printable, reportWarnings } from "./report.ts";
import { openRig } from "./rig-argument.ts";

function exporterFor(name: string): Exporter {
  const plain = (text: string): string => text.toLowerCase().replace(/[^a-z]/g, "");
  const known = Object.keys(EXPORTERS).find((key) => plain(key) === plain(name));
  if (known) return EXPORTERS[known];
  throw new EarfieldError(`There is no export for ${quote(name)}. ${suggest(name, Object.keys(EXPORTERS))}`);
}

export async function exportRig(
  rig: string,
  options: { for: string; output: string; sampleRate?: number },
): Promise<void> {
  const exporter = exporterFor(options.for);
  const { loaded, paths } = await openRig(rig, options.sampleRate);
  const designer = new Designer(loaded);
  const pathOf = (name: string): string => resolve(options.output, name);
  const { files, usage } = exporter(designer.design(), pathOf);
  for (const name of Object.keys(files)) await refuseToReplace(pathOf(name), paths);
  reportWarnings(designer.warnings);
  await accessing("write", options.output, () => mkdir(options.output, { recursive: true }));
  for (const [name, contents] of Object.entries(files)) {
    await writeOutputFile(pathOf(name), (write) =>
      write(typeof contents === "string" ? Buffer.from(contents) : contents),
    );
  }
  console.log(printable(usage));
}
