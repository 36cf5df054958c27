import { type Command, InvalidArgumentError } from "commander";
import { LIMITS } from "../../limits.ts";
import { addExample, parseLatencyMs, parseSampleRate, RIG_HELP } from "../options.ts";
import { addRenderOptions } from "../render/render-options.ts";
import { addUdpOptions } from "../udp-options.ts";

const OUTPUT_LATENCY_MS = 50;

function parseChannels(text: string): number {
  const channels = Number(text);
  if (Number.isInteger(channels) && channels >= 1 && channels <= LIMITS.maxConvolverInputs) return channels;
  throw new InvalidArgumentError("Give 1 for mono, 2 for stereo, or two for each listener.");
}

export function addStreamCommand(program: Command): void {
  const command = program
    .command("stream")
    .summary("Render sound from a pipe in real time.")
    .description("Render raw interleaved float32 from stdin to stdout, and follow live trackers.")
    .argument("<rig>", RIG_HELP)
    .option(
      "--sample-rate <hz>",
      "Give the sample rate of the input and the output. (default: the rig's)",
      parseSampleRate,
    )
    .option(
      "--channels <count>",
      "Say how many channels the input has. 1 or 2 feed every listener. (default: two for each listener)",
      parseChannels,
    );
  addUdpOptions(addRenderOptions(command))
    .option(
      "--output-latency <ms>",
      "Give the delay of the pipe and the player, so that a tracked head is predicted that far ahead.",
      parseLatencyMs,
      OUTPUT_LATENCY_MS,
    )
    .action(async (rig, options) => (await import("./stream.ts")).stream(rig, options));
  addExample(
    command,
    "sox song.flac -t f32 -r 48000 -c 2 - | earfield stream desktop |",
    "  pacat --format=float32le --rate=48000 --channels=2 --latency-msec=30",
  );
}
