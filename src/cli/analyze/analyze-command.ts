import type { Command } from "commander";
import { addExample, parseNumber, RIG_HELP, sampleRateOption } from "../options.ts";

export function addAnalyzeCommand(program: Command): void {
  const command = program
    .command("analyze")
    .alias("analyse")
    .summary("score a rig, and say what to change")
    .description("simulate what a rig's filters deliver, and say what to change")
    .argument("<rig>", RIG_HELP)
    .option(
      "--playback <rig>",
      "score the design on another rig, or another head: kemar, sphere or a .sofa file",
    )
    .option("--ear <mesh>", "headphones: also test them on this ear or head, a closed PLY or STL mesh")
    .option("--canal <x,y,z>", "where the ear's canal opens, in the mesh's own frame and units")
    .option("--ear-top <hz>", "the highest frequency at which to test the ear (default: 10000)", parseNumber)
    .option("--json", "print every figure and curve as JSON, instead of text")
    .option("--html <file>", "also write a report with plots, as one file")
    .addOption(sampleRateOption())
    .action(async (rig, options) => (await import("./analyze.ts")).analyze(rig, options));
  addExample(command, "earfield analyze circular-array --playback my-head.sofa --html report.html");
}
