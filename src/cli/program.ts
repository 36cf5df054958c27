import { createRequire } from "node:module";
import { Command } from "commander";
import { presetNames } from "../rig/presets.ts";
import { addAnalyzeCommand } from "./analyze/analyze-command.ts";
import { addLayoutCommand } from "./layout/layout-command.ts";
import { addMeasureCommands } from "./measure/measure-command.ts";
import {
  addExample,
  addOutput,
  collectPlace,
  parseFrequencies,
  parseNumber,
  RIG_HELP,
  SOUND_OUTPUT_HELP,
  sampleRateOption,
  WAV_OUTPUT_HELP,
} from "./options.ts";
import { addPlaceCommand } from "./place/place-command.ts";
import { addPlayCommand } from "./play/play-command.ts";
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
    .summary("Turn a sound file into signals for the drivers.")
    .description("Turn binaural sound, surround or a scene into the signals for a rig's drivers.")
    .argument("<rig>", RIG_HELP)
    .argument("<input>", "Name a sound file, or a scene file that lists its sounds.");
  addRenderOptions(addOutput(command, "file", SOUND_OUTPUT_HELP)).action(
    async (rig, input, output, options) =>
      (await import("./render/render.ts")).render(rig, input, output, options),
  );
  addExample(
    command,
    "earfield render desktop binaural.wav speakers.wav --poses head.csv",
    "(head.csv has time,x,y,z,yaw,pitch,roll in seconds, metres and degrees.)",
  );
}

function addDesignCommand(program: Command): void {
  const command = program
    .command("design")
    .summary("Write a rig's filters to a WAV file.")
    .description(
      "Design a rig's filters, and write them to a WAV file. Channel (input × outputs + output) holds each path.",
    )
    .argument("<rig>", RIG_HELP);
  addOutput(command, "file", WAV_OUTPUT_HELP)
    .option(
      "--source <az,el,dist>",
      "Design for a mono source at this place. Repeat the option for more sources.",
      collectPlace,
    )
    .addOption(sampleRateOption())
    .action(async (rig, output, options) => (await import("./design.ts")).design(rig, output, options));
}

function addExportCommand(program: Command): void {
  const command = program
    .command("export")
    .summary("Write a rig's filters for another program to play.")
    .description(
      "Write a rig's filters, with a configuration for another convolver, or its cups for a builder.",
    )
    .argument("<rig>", RIG_HELP)
    .requiredOption(
      "--for <name>",
      "Choose camilladsp, equalizer-apo, pipewire, easyeffects, brutefir, jconvolver, ffmpeg or wav. Choose builder for a channel table and an STL of each cup.",
    )
    .option("--wall <metres>", "Give the builder's cups a wall this thick, instead of 0.003.", parseNumber);
  addOutput(command, "folder", "Name the folder to write into.")
    .addOption(sampleRateOption())
    .action(async (rig, output, options) => (await import("./export.ts")).exportRig(rig, output, options));
}

function addConvolveCommand(program: Command): void {
  const command = program
    .command("convolve")
    .summary("Pass sound through a filter file.")
    .description("Pass a sound file through a filter file, with no gain, limiter or delay.")
    .argument("<filters>", "Name a WAV file in which channel (input × outputs + output) holds each path.")
    .argument("<input>", "Name a sound file with one channel for each input.")
    .option(
      "--per-channel",
      "Filter each channel by the same channel of the filter file, as for a stereo response.",
    );
  addOutput(command, "file", SOUND_OUTPUT_HELP).action(async (filters, input, output, options) =>
    (await import("./convolve.ts")).convolve(filters, input, output, options),
  );
}

function addInspectCommand(program: Command): void {
  program
    .command("inspect")
    .summary("Check a SOFA, WAV or rig file.")
    .description("Say what a SOFA, WAV or rig file holds, and what looks wrong with it.")
    .argument("<file>", "Name a SOFA, WAV or rig file, or a preset.")
    .action(async (file) => (await import("./inspect/inspect.ts")).inspect(file));
}

function addResponseCommand(program: Command): void {
  program
    .command("response")
    .summary("Print a rig's transfer functions.")
    .description(
      "Print the transfer functions from the drivers to the ears or control points as JSON, in which plant[frequency][point][driver] is [re, im].",
    )
    .argument("<rig>", RIG_HELP)
    .requiredOption(
      "--frequencies <list>",
      "List the frequencies in hertz, such as 500,1000.",
      parseFrequencies,
    )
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
  "Play:": [addServeCommand, addPlayCommand, addRenderCommand, addStreamCommand],
  "Filters:": [addDesignCommand, addExportCommand, addConvolveCommand],
  "Study a rig:": [
    addInspectCommand,
    addAnalyzeCommand,
    addPlaceCommand,
    addLayoutCommand,
    addResponseCommand,
  ],
  "Measure a rig:": [addMeasureCommands],
};

/** Each command's code is imported only when it runs, so that start-up is quick. */
export function createProgram(): Command {
  const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };
  const program = new Command("earfield")
    .description("earfield controls the sound at each ear. With no command, it serves the app.")
    .version(version)
    .addHelpText("after", ABOUT_RIGS)
    .hook("preSubcommand", refuseUnknownCommand)
    .configureHelp({ subcommandTerm: (command) => command.name() });
  for (const [heading, adders] of Object.entries(GROUPS)) {
    program.commandsGroup(heading);
    for (const add of adders) add(program);
  }
  return program.commandsGroup("Help:").helpCommand("help [command]", "Show a command's options.");
}
