import { type Command, InvalidArgumentError } from "commander";
import { addExample, parseNumber } from "../options.ts";

/** Metres, as everywhere else, unless the unit is given: a builder has the sizes in millimetres. */
export function parseLength(text: string): number {
  const [, number, unit = "m"] = /^\s*(\d+\.?\d*|\.\d+)\s*(mm|cm|m)?\s*$/i.exec(text) ?? [];
  if (number === undefined) throw new InvalidArgumentError("Give a length such as 10mm, or 0.01 in metres.");
  const metres = Number(`${number}e${{ mm: -3, cm: -2, m: 0 }[unit.toLowerCase()]}`);
  if (metres > 0.5)
    throw new InvalidArgumentError(`That is ${metres} m. If you mean millimetres, write ${number}mm.`);
  return metres;
}

export function addLayoutCommand(program: Command): void {
  const command = program
    .command("layout")
    .summary("Lay out the drivers of a RISE cup.")
    .description(
      "Search for the places of a RISE cup's drivers that best reproduce the field around any ear. Lengths are in metres, or end in mm.",
    )
    .requiredOption("--drivers <n>", "Place this many drivers in each cup.", parseNumber)
    .option("--cup-radius <length>", "Give the cup's inner radius. The default is 60mm.", parseLength)
    .option("--rim-height <length>", "Give the height below the dome. The default is 10mm.", parseLength)
    .option("--driver-diameter <length>", "Give the size of each hole. The default is 10mm.", parseLength)
    .option("--reflection <r>", "Give the lining's reflection, from 0 to 1. The default is 0.", parseNumber)
    .option(
      "--web <length>",
      "Leave this much between holes, and at the rim. The default is 2mm.",
      parseLength,
    )
    .option("--top <hz>", "Tune up to this frequency. The default grows with the drivers.", parseNumber)
    .option("--seed <n>", "Start the random numbers here. The default is 1.", parseNumber)
    .option("--descents <n>", "Go downhill this many times. The default is 8.", parseNumber)
    .option("--compare <rig>", "Score this rig file or preset by the same measure.")
    .requiredOption("-o, --output <file>", "Write the rig file here.")
    .option("--builder <folder>", "Also write the channel table and an STL of each cup into this folder.")
    .option("--json", "Print the result as JSON.")
    .action(async (options) => (await import("./layout.ts")).layout(options));
  addExample(
    command,
    "earfield layout --drivers 12 --cup-radius 50mm --driver-diameter 14mm -o cup.json --builder cup",
  );
}
