import { type Command, InvalidArgumentError, Option } from "commander";
import { BED_LAYOUTS, MUSIC_WAYS } from "../../scene/beds.ts";
import { type ChannelMap, mapOfNames, SPEAKER_NAMES } from "../../scene/channel-map.ts";
import { collect, collectPlace, parseLatencyMs, parseNumber } from "../options.ts";

const LAYOUTS = ["binaural", ...BED_LAYOUTS];

function parseLayout(text: string): string | ChannelMap {
  const layout = LAYOUTS.includes(text) ? text : mapOfNames(text.split(/[,+]/));
  if (layout) return layout;
  throw new InvalidArgumentError(
    `Allowed choices are ${LAYOUTS.join(", ")}, or a list with commas of ${SPEAKER_NAMES.join(", ")}, or of Furse-Malham letters such as W,X,Y.`,
  );
}

/** The options that `render` and `stream` share. `createRigProcessor` acts on them. */
export function addRenderOptions(command: Command): Command {
  return command
    .option(
      "--source <az,el,dist>",
      "Play a mono input from this place. Repeat the option for each channel.",
      collectPlace,
    )
    .option("--scene <file>", "Place and move the input's channels as this scene file says.")
    .option(
      "--layout <name>",
      `Say what the input's channels are: ${LAYOUTS.join(", ")}, or labels such as FL,FR,LFE or W,X,Y. (default: a file's own labels)`,
      parseLayout,
    )
    .addOption(
      new Option(
        "--stereo <way>",
        "Play two channels each to its own ear, or as music that keeps its timbre and loudness. (default: binaural)",
      ).choices(["binaural", ...MUSIC_WAYS]),
    )
    .option(
      "--width <degrees>",
      "Play stereo from virtual speakers this far apart. (default: 60)",
      parseNumber,
    )
    .option(
      "--audition <head>",
      "Simulate the rig on headphones, as heard by average, kemar, sphere or a .sofa file.",
    )
    .option(
      "--poses <file>",
      "Move the head as this pose file says. Repeat the option for each listener.",
      collect,
    )
    .option(
      "--pose-latency <ms>",
      "Deliver each pose this much later, as a live tracker would.",
      parseLatencyMs,
    );
}
