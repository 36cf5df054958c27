import { type Command, Option } from "commander";
import { BED_LAYOUTS } from "../../scene/beds.ts";
import { collect, collectPlace, parseLatencyMs, parseNumber } from "../options.ts";

/** The options that `render` and `stream` share. `createRigProcessor` acts on them. */
export function addRenderOptions(command: Command): Command {
  return command
    .option(
      "--source <az,el,dist>",
      "play a mono input from that place; repeat it for each channel",
      collectPlace,
    )
    .option("--scene <file>", "place and move the input's channels as a scene file says")
    .addOption(
      new Option("--layout <name>", "what the input's channels are").choices(["binaural", ...BED_LAYOUTS]),
    )
    .option(
      "--width <degrees>",
      "play stereo from virtual speakers this far apart (default: 60)",
      parseNumber,
    )
    .option(
      "--audition <head>",
      "give two channels for headphones: what the rig delivers to kemar, sphere or a .sofa",
    )
    .option("--poses <file>", "follow the head through a pose file; repeat it for each listener", collect)
    .option(
      "--pose-latency <ms>",
      "let the engine see each pose this much later, as from a tracker",
      parseLatencyMs,
    );
}
