import { type Command, InvalidArgumentError, Option } from "commander";
import { LIMITS } from "../../limits.ts";
import { addExample, parseNumbers } from "../options.ts";
import type { Row } from "./place-options.ts";

const parseCount = (text: string): number =>
  parseNumbers(text, 1, "Give a number of speakers, such as 4.")[0];

function collectBand(text: string, earlier: [number, number][] = []): [number, number][] {
  const [lowHz, highHz] = parseNumbers(text, 2, "Give the lowest and highest frequency in hertz: 100,5000.");
  return [...earlier, [lowHz, highHz]];
}

function parseRow(text: string, example: string): Row {
  const cure = `Give the two ends, the step and the distance, the last two above zero: ${example}.`;
  const [from, to, step, distanceMetres] = parseNumbers(text, 4, cure);
  if (step <= 0 || distanceMetres <= 0) throw new InvalidArgumentError(cure);
  const count = Math.floor(Math.abs(to - from) / step + 1e-9) + 1;
  if (count > LIMITS.maxDrivers) {
    throw new InvalidArgumentError(
      `That makes ${count} candidates, and the limit is ${LIMITS.maxDrivers}. Take longer steps.`,
    );
  }
  const stops = Array.from({ length: count }, (_, index) => from + Math.sign(to - from) * step * index);
  return { stops: stops.map((stop) => Number(stop.toFixed(9))), distanceMetres };
}

export function addPlaceCommand(program: Command): void {
  const command = program
    .command("place")
    .summary("Choose the best places for speakers.")
    .description("Choose the best places for speakers, from a rig's speakers, a line or an arc.")
    .argument("<rig>", "Name a rig file or a preset. Its speakers are the candidates.")
    .requiredOption("--choose <n>", "Choose this many speakers in each band.", parseCount)
    .requiredOption(
      "--band <lo,hi>",
      "Give the band in hertz. Repeat the option to choose for several bands.",
      collectBand,
    )
    .option(
      "--line <from,to,step,ahead>",
      "Choose from places on a line, in metres, with left positive.",
      (text) => parseRow(text, "0.6,-0.6,0.05,1"),
    )
    .addOption(
      new Option(
        "--arc <from,to,step,radius>",
        "Choose from places on an arc, with azimuths in degrees and the radius in metres.",
      )
        .argParser((text) => parseRow(text, "90,-90,5,1.5"))
        .conflicts("line"),
    )
    .option("--json", "Print the result as JSON.")
    .option("-o, --output <file>", "Write the chosen speakers as a rig file.")
    .action(async (rig, options) => (await import("./place.ts")).place(rig, options));
  addExample(command, "earfield place stereo --arc 90,-90,5,1.5 --choose 4 --band 100,5000 -o best.json");
}
