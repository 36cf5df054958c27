import { createRequire } from "node:module";
import { Command, Option } from "commander";
import { addMeasureCommands } from "./measure/measure-command.ts";
import { collectPlace, parseFrequencies, parseSampleRate } from "./options.ts";
import { addPlaceCommand } from "./place/place-command.ts";
import { addRenderOptions } from "./render/render-options.ts";
import { addServeCommand } from "./serve/serve.ts";
import { addStreamCommand } from "./stream/stream-command.ts";

const RIG = "a rig file, or the name of a preset such as desktop";
const OUTPUT = "the float32 WAV file to write";

const sampleRateOption = (): Option =>
  new Option("--sample-rate <hz>", "use this rate instead of the rig's").argParser(parseSampleRate);

/** Each command's code is imported only when it runs, so that start-up is quick. */
export function createProgram(): Command {
  const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };
  const program = new Command("earfield")
    .description("Control the sound at each ear. With no command, serves the app.")
    .version(version);

  addServeCommand(program);

  program
    .command("design")
    .description("design a rig's filters and write them to a WAV file")
    .argument("<rig>", RIG)
    .requiredOption("-o, --output <file>", OUTPUT)
    .option(
      "--source <az,el,dist>",
      "design for one mono source at that place; repeat it for more",
      collectPlace,
    )
    .addOption(sampleRateOption())
    .action(async (rig, options) => (await import("./design.ts")).design(rig, options));

  addRenderOptions(program.command("render"))
    .description("turn binaural sound, surround or a scene into the signals for a rig's drivers")
    .argument("<rig>", RIG)
    .argument("<input>", "a WAV file, or a scene file that names its own")
    .argument("<output>", OUTPUT)
    .action(async (rig, input, output, options) =>
      (await import("./render/render.ts")).render(rig, input, output, options),
    );

  addStreamCommand(program);

  program
    .command("convolve")
    .description("pass a WAV file through a filter file, with no gain, limiter or delay")
    .argument("<filters>", "a WAV file whose channel (input × outputs + output) holds that path")
    .argument("<input>", "a WAV file with one channel for each input")
    .argument("<output>", OUTPUT)
    .action(async (filters, input, output) =>
      (await import("./convolve.ts")).convolve(filters, input, output),
    );

  program
    .command("response")
    .description("print the transfer functions from every driver to every ear or control point, as JSON")
    .argument("<rig>", RIG)
    .requiredOption("--frequencies <list>", "in hertz, such as 500,1000", parseFrequencies)
    .action(async (rig, options) => (await import("./response.ts")).response(rig, options));

  program
    .command("analyze")
    .description("simulate what a rig's filters deliver, and say what to change")
    .argument("<rig>", RIG)
    .option(
      "--playback <rig>",
      "score the design on another rig, or another head: kemar, sphere or a .sofa file",
    )
    .option("--ear <mesh>", "headphones: also test them on this ear or head, a closed PLY or STL mesh")
    .option("--canal <x,y,z>", "where the ear's canal opens, in the mesh's own frame and units")
    .option("--ear-top <hz>", "the highest frequency at which to test the ear (default: 10000)")
    .option("--json", "print every figure and curve as JSON, instead of text")
    .option("--html <file>", "also write a report with plots, as one file")
    .action(async (rig, options) => (await import("./analyze/analyze.ts")).analyze(rig, options));

  program
    .command("export")
    .description("write a rig's filters with a ready configuration for another convolver")
    .argument("<rig>", RIG)
    .requiredOption(
      "--for <name>",
      "camilladsp, equalizer-apo, pipewire, easyeffects, brutefir, jconvolver, ffmpeg or wav",
    )
    .requiredOption("-o, --output <folder>", "the folder to write into")
    .addOption(sampleRateOption())
    .action(async (rig, options) => (await import("./export.ts")).exportRig(rig, options));

  program
    .command("inspect")
    .description("say what a SOFA, WAV or rig file holds, and what looks wrong with it")
    .argument("<file>", "a SOFA, WAV or rig file, or the name of a preset")
    .action(async (file) => (await import("./inspect/inspect.ts")).inspect(file));

  addPlaceCommand(program);
  addMeasureCommands(program);

  return program;
}
