import type { Command } from "commander";
import { addExample, parseLatencyMs, RIG_HELP, sampleRateOption } from "../options.ts";
import { addRenderOptions } from "../render/render-options.ts";
import { PORT_HELP } from "../serve.ts";
import { addUdpOptions, parsePort } from "../udp-options.ts";
import { addSystemOptions } from "./system-options.ts";

export function addPlayCommand(program: Command): void {
  const command = program
    .command("play")
    .summary("Play sound live, with the app as its remote control.")
    .description("Play sound through a rig, follow live trackers, and serve the app as its remote control.")
    .argument("<rig>", RIG_HELP)
    .argument(
      "[file]",
      "Name a sound file, or a scene file that lists its sounds. (default: wait for the app)",
    )
    .option("--loop", "Play the file again and again.")
    .option(
      "--resume",
      "Start with the rig, volume and stereo choice that the app last set in place of this rig.",
    )
    .option(
      "--player <player>",
      'Play through jack, pulse, pipewire, alsa, sox or "COMMAND with {channels} and {rate}". (default: the first that works)',
    )
    .option("--port <number>", PORT_HELP, parsePort)
    .addOption(sampleRateOption());
  addUdpOptions(addRenderOptions(addSystemOptions(command)))
    .option(
      "--output-latency <ms>",
      "Give the delay of the player and the device, so that a tracked head is predicted that far ahead. (default: the player's buffer)",
      parseLatencyMs,
    )
    .action(async (rig, file, options) => (await import("./play.ts")).play(rig, file, options));
  addExample(command, "earfield play desktop song.flac --stereo wide");
}
