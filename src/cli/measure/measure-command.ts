import { type Command, InvalidArgumentError, Option } from "commander";
import {
  addExample,
  addOutput,
  parseNumber,
  RIG_HELP,
  sampleRateOption,
  WAV_OUTPUT_HELP,
} from "../options.ts";

function parseChannel(text: string): number {
  if (/^\s*[1-9]\d{0,4}\s*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give channels by number, counting from 1.");
}

function parseChannels(text: string): number[] {
  const channels = text.split(",").map(parseChannel);
  if (new Set(channels).size === channels.length) return channels;
  throw new InvalidArgumentError("Give each channel once, such as 3,4.");
}

export function addMeasureCommands(program: Command): void {
  const sweep = program
    .command("sweep")
    .summary("Write the sweeps that measure a rig.")
    .description("Write the sweeps that measure a rig. Play them while your microphones record.")
    .argument("<rig>", RIG_HELP);
  addOutput(sweep, "file", WAV_OUTPUT_HELP)
    .option("--through-filters", "Sweep through the rig's filters, to learn the separation that they reach.")
    .addOption(
      new Option("--cup <side>", "Measure this cup of the headphones. (default: left)").choices([
        "left",
        "right",
      ]),
    )
    .option("--level <db>", "Set the peak level, relative to full scale. (default: -12)", parseNumber)
    .option("--seconds <s>", "Set the length of each sweep. (default: 2)", parseNumber)
    .option("--response <s>", "Keep this much of each response. (default: 0.4; headphones: 0.1)", parseNumber)
    .option("--low <hz>", "Set the lowest frequency. (default: 20)", parseNumber)
    .option("--high <hz>", "Set the highest frequency. (default: 20000, or 45% of the rate)", parseNumber)
    .addOption(sampleRateOption())
    .action(async (rig, output, options) => (await import("./sweep.ts")).sweep(rig, output, options));

  const measure = program
    .command("measure")
    .summary("Turn recorded sweeps into responses.")
    .description("Turn recorded sweeps into a SOFA file, or report the separation that the filters reached.")
    .argument("<rig>", RIG_HELP)
    .argument("[recording...]", "Name a sound file with a channel for each ear or control point.")
    .requiredOption("--sweep <file>", "Name the file that you played, as `earfield sweep` wrote it.")
    .option(
      "-o, --output <file>",
      "Name the SOFA file to write. Leave this out for a sweep through the filters.",
    )
    .option("--left-ear <file>", "Name the recording from one microphone, held at the left ear.")
    .option("--right-ear <file>", "Name the recording from that microphone, held at the right ear.")
    .option("--both-ears <file>", "Name one recording that holds both of those takes, the left ear's first.")
    .option(
      "--channels <list>",
      "List the microphones' channels in order, such as 3,4. (default: all)",
      parseChannels,
    )
    .option(
      "--fixed-channel <n>",
      "Join several recordings by this channel, from an extra microphone that never moved.",
      parseChannel,
    )
    .option("--json", "Print the result as JSON, instead of text.")
    .action(async (rig, recordings, options) =>
      (await import("./measure.ts")).measure(rig, recordings, options),
    );

  for (const command of [sweep, measure]) {
    addExample(
      command,
      "earfield sweep desktop -o sweep.wav",
      "(Play sweep.wav twice, and record it with one microphone at each ear in turn.)",
      "earfield measure desktop --left-ear left.wav --right-ear right.wav --sweep sweep.wav -o room.sofa",
      "(Or play it once, and record both ears into ears.wav.)",
      "earfield measure desktop ears.wav --sweep sweep.wav -o room.sofa",
    );
  }
}
