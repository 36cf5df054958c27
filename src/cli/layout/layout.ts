import { resolve } from "node:path";
import { cupWarnings } from "../../analysis/cup-warnings.ts";
import { type CupLayout, layOutCup } from "../../analysis/layout/layout.ts";
import { EarfieldError } from "../../errors.ts";
import { builderFiles } from "../../io/cups/builder-files.ts";
import { mean } from "../../math/scalar.ts";
import { filesOf, withRig } from "../../node/files/open-rig.ts";
import { checkOutput, writeOutputFile } from "../../node/files/output-file.ts";
import { withProgress } from "../../node/terminal/progress.ts";
import { reportWarnings, reportWritten } from "../../node/terminal/report.ts";
import { writeBuilderFiles } from "../builder-files.ts";

/** Lengths are in metres. */
interface LayoutOptions {
  drivers: number;
  cupRadius?: number;
  rimHeight?: number;
  driverDiameter?: number;
  reflection?: number;
  web?: number;
  top?: number;
  seed?: number;
  descents?: number;
  compare?: string;
  output: string;
  builder?: string;
  json?: boolean;
}

function describe({ frequenciesHz, errorDb, evenErrorDb, comparedErrorDb }: CupLayout): string {
  const row = (name: string, cells: string[]): string =>
    name.padEnd(14) + cells.map((cell) => cell.padStart(5)).join("");
  const errors = (name: string, decibels: number[]): string =>
    row(
      name,
      [...decibels, mean(decibels)].map((value) => value.toFixed(2)),
    );
  return [
    "The level error that a model of an unknown ear expects, in dB:",
    row("kHz", [...frequenciesHz.map((hz) => (hz / 1000).toFixed(1)), "mean"]),
    errors("This layout", errorDb),
    errors("Spread evenly", evenErrorDb),
    ...(comparedErrorDb ? [errors("Compared rig", comparedErrorDb)] : []),
    'To test the rig on a scan of a real ear, use "earfield analyze --ear".',
  ].join("\n");
}

/** Each driver takes one line. */
const rigText = ({ rig }: CupLayout): string =>
  `${JSON.stringify({ version: 1, ...rig }, null, 2).replace(/\{\s+("polar".*)\s+(.*)\s+\}/g, "{ $1 $2 }")}\n`;

export async function layout(options: LayoutOptions): Promise<void> {
  const { output, builder, compare, json, driverDiameter, web, top, ...cup } = options;
  const compared =
    compare === undefined
      ? undefined
      : await withRig(compare, async (rig) => ({ rig, paths: filesOf(compare, rig) }));
  const precious = compared?.paths ?? [];
  await checkOutput(output, precious);
  if (builder !== undefined && resolve(builder) === resolve(output))
    throw new EarfieldError("The rig file and the builder's folder have the same name. Change one.");
  const found = await withProgress("Searching", (onProgress) =>
    layOutCup({
      ...cup,
      driverRadius: driverDiameter === undefined ? undefined : driverDiameter / 2,
      webMetres: web,
      topHz: top,
      compareWith: compared?.rig,
      onProgress,
    }),
  );
  await writeOutputFile(output, (write) => write(new TextEncoder().encode(rigText(found))));
  process.stdout.write(`${json ? JSON.stringify(found) : describe(found)}\n`);
  reportWarnings(cupWarnings(found.rig));
  reportWritten(output, `a rig of ${options.drivers} drivers a side`);
  if (builder !== undefined) await writeBuilderFiles(builderFiles(found.rig), builder, [output, ...precious]);
}
