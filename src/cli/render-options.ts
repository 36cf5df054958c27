import type { Command } from "commander";
import { collect, collectPlace, parseLatencyMs } from "./options.ts";

/** The options that `render` and `stream` share. `createRigProcessor` acts on them. */
export function addRenderOptions(command: Command): Command {
  return command
    .option(
      "--source <az,el,dist>",
      "play a mono input from that place; repeat it for each channel",
      collectPlace,
    )
    .option("--scene <file>", "place and move the input's channels as a scene file says")
    .option("--poses <file>", "follow the head through a pose file; repeat it for each listener", collect)
    .option(
      "--pose-latency <ms>",
      "let the engine see each pose this much later, as from a tracker",
      parseLatencyMs,
    );
}
