import { createRequire } from "node:module";
import { Command } from "commander";
import { presetNames } from "../rig/presets.ts";
import { addAnalyzeCommand } from "./analyze/analyze-command.ts";
import { addMeasureCommands } from "./measure/measure-command.ts";
import {
  addExample,
  addOutput,
  collectPlace,
  parseFrequencies,
  RIG_HELP,
  sampleRateOption,
  WAV_OUTPUT_HELP,
} from "./options.ts";
import { addPlaceCommand } from "./place/place-command.ts";
import { addRenderOptions } from "./render/render-options.ts";
import { addServeCommand } from "./serve.ts";
import { addStreamCommand } from "./stream/stream-command.ts";

const ABOUT_RIGS = `
A rig is a JSON file of speakers or headphones, such as
  { "speakers": [{ "azimuth": 30 }, { "azimuth": -30 }] }
or a preset:
  ${presetNames.join(", ").replace(/(.{60,}?,) /g, "$1\n  ")}

"earfield COMMAND --help" lists a command's options.`;

function addRenderCommand(program: Command): void {
  const command = program
    .command("render")
    .summary("turn a sound file into driver signals")
    .description("turn binaural sound, surround or a scene into the signals for a rig's drivers")
    .argument("<rig>", RIG_HELP)
    .argument("<input>", "a sound file, or a scene file that names its own");
  addRenderOptions(addOutput(command, "file", WAV_OUTPUT_HELP)).action(async (rig, input, output, options) =>
    (await import("./render/render.ts")).render(rig, input, output, options),
  );
  addExample(
    command,
    "earfield render desktop binaural.wav speakers.wav --poses head.csv",
    "(head.csv has the header time,x,y,z,yaw,pitch,roll: seconds, metres, degrees)",
  );
}

function addDesignCommand(program: Command): void {
  const command = program
    .command("design")
    .summary("write a rig's filters")
    .description(
      "design a rig's filters, and write a WAV file whose channel (input × outputs + output) holds that path",
    )
    .argument("<rig>", RIG_HELP);
  addOutput(command, "file", WAV_OUTPUT_HELP)
    .option(
      "--source <az,el,dist>",
      "design for one mono source at that place; repeat it for more",
      collectPlace,
    )
    .addOption(sampleRateOption())
    .action(async (rig, output, options) => (await import("./design.ts")).design(rig, output, options));
}

function addExportCommand(program: Command): void {
  const command = program
    .command("export")
    .summary("write them for another convolver")
    .description("write a rig's filters with a ready configuration for another convolver")
    .argument("<rig>", RIG_HELP)
    .requiredOption(
      "--for <name>",
      "camilladsp, equalizer-apo, pipewire, easyeffects, brutefir, jconvolver, ffmpeg or wav",
    );
  addOutput(command, "folder", "the folder to write into")
    .addOption(sampleRateOption())
    .action(async (rig, output, options) => (await import("./export.ts")).exportRig(rig, output, options));
}

function addConvolveCommand(program: Command): void {
  const command = program
    .command("convolve")
    .summary("pass sound through a filter file")
    .description("pass a sound file through a filter file, with no gain, limiter or delay")
    .argument("<filters>", "a WAV file whose channel (input × outputs + output) holds that path")
    .argument("<input>", "a sound file with one channel for each input");
  addOutput(command, "file", WAV_OUTPUT_HELP).action(async (filters, input, output) =>
    (await import("./convolve.ts")).convolve(filters, input, output),
  );
}

function addInspectCommand(program: Command): void {
  program
    .command("inspect")
    .summary("check a SOFA, WAV or rig file")
    .description("say what a SOFA, WAV or rig file holds, and what looks wrong with it")
    .argument("<file>", "a SOFA, WAV or rig file, or the name of a preset")
    .action(async (file) => (await import("./inspect/inspect.ts")).inspect(file));
}

function addResponseCommand(program: Command): void {
  program
    .command("response")
    .summary("print a rig's transfer functions")
    .description(
      "print as JSON the transfer functions from drivers to ears or control points: plant[frequency][point][driver] is [re, im]",
    )
    .argument("<rig>", RIG_HELP)
    .requiredOption("--frequencies <list>", "in hertz, such as 500,1000", parseFrequencies)
    .action(async (rig, options) => (await import("./response.ts")).response(rig, options));
}

/** Every mistyped command goes to the default one, which would only complain of its options or arguments. */
async function refuseUnknownCommand(program: Command, chosen: Command): Promise<void> {
  const [typed] = program.args;
  if (typed === undefined || typed.startsWith("-") || [chosen.name(), ...chosen.aliases()].includes(typed))
    return;
  const { quote, suggest } = await import("../rig/schema/schema-parts.ts");
  const names = program.commands.map((command) => command.name());
  program.error(`error: unknown command ${quote(typed)}. ${suggest(typed, names)}`);
}

const GROUPS: Record<string, ((program: Command) => void)[]> = {
  "Play:": [addServeCommand, addRenderCommand, addStreamCommand],
  "Filters:": [addDesignCommand, addExportCommand, addConvolveCommand],
  "Study a rig:": [addInspectCommand, addAnalyzeCommand, addPlaceCommand, addResponseCommand],
  "Measure a rig:": [addMeasureCommands],
};

/** Each command's code is imported only when it runs, so that start-up is quick. */
export function createProgram(): Command {
  const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };
  const program = new Command("earfield")
    .description("Control the sound at each ear. With no command, serves the app.")
    .version(version)
    .addHelpText("after", ABOUT_RIGS)
    .hook("preSubcommand", refuseUnknownCommand)
    .configureHelp({ subcommandTerm: (command) => command.name() });
  for (const [heading, adders] of Object.entries(GROUPS)) {
    program.commandsGroup(heading);
    for (const add of adders) add(program);
  }
  return program.commandsGroup("Help:").helpCommand("help [command]", "show a command's options");
}
