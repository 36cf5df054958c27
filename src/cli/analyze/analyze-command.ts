import type { Command } from "commander";
import { addExample, parseNumber, RIG_HELP, sampleRateOption } from "../options.ts";

export function addAnalyzeCommand(program: Command): void {
  const command = program
    .command("analyze")
    .alias("analyse")
    .summary("Score a rig, and say what to change.")
    .description("Simulate what a rig's filters deliver, and say what to change.")
    .argument("<rig>", RIG_HELP)
    .option(
      "--playback <rig>",
      "Play the filters on another rig, in the room of a HeSuVi .wav file, or to another head: average, kemar, sphere or a .sofa file.",
    )
    .option(
      "--reverberation <seconds>",
      "Expect a room with this reverberation time. (default: 0.4)",
      parseNumber,
    )
    .option(
      "--room-volume <m3>",
      "Expect a room of this many cubic metres. (default: 35 to 80, by the distance)",
      parseNumber,
    )
    .option("--ear <mesh>", "Also test headphones on this ear or head, which is a PLY or STL mesh.")
    .option("--canal <x,y,z>", "Say where the ear's canal opens, in the mesh's own frame and units.")
    .option("--side <left|right>", "Test this ear of the head. (default: left)")
    .option("--ear-top <hz>", "Test the ear up to this frequency. (default: 10000)", parseNumber)
    .option("--json", "Print every figure and curve as JSON, instead of text.")
    .option("--html <file>", "Also write a report with plots, as one file.")
    .addOption(sampleRateOption())
    .action(async (rig, options) => (await import("./analyze.ts")).analyze(rig, options));
  addExample(command, "earfield analyze circular-array --playback my-head.sofa --html report.html");
}
