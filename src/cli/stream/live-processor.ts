import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { DesignThread } from "../../node/design/design-thread.ts";
import { needsEveryChannel, openScene } from "../../node/files/open-scene.ts";
import { announceDesign } from "../../node/terminal/designing.ts";
import { clearProgress } from "../../node/terminal/progress.ts";
import { reportWarnings } from "../../node/terminal/report.ts";
import { clockSeconds } from "../../runtime/clock.ts";
import { LiveRenderer } from "../../runtime/live-renderer.ts";
import { packError } from "../../runtime/packed-error.ts";
import { openMotions } from "../render/pose-argument.ts";
import { connectInput, type RenderOptions, type SoundInput } from "../render/rig-processor.ts";
import type { StreamProcessor } from "./stream-pump.ts";
import type { LiveHeads, LiveOptions } from "./stream-trackers.ts";

/** The engine behind `stream` when trackers may move a head. All its designing is done in a worker thread. */
export async function createLiveProcessor(
  loaded: LoadedRig,
  input: SoundInput,
  options: RenderOptions & LiveOptions,
  heads: Pick<LiveHeads, "onSample">,
): Promise<StreamProcessor & { channels: number }> {
  const scene = await openScene(options);
  announceDesign(loaded.rig);
  const thread = await DesignThread.start(loaded, scene?.channels).finally(clearProgress);
  const { seats, warnings } = thread.layout;
  const renderer = await LiveRenderer.create(thread, {
    script: { motions: await openMotions(options, seats), positionsAt: scene?.positionsAt },
    waitsForScript: true,
    nowSeconds: clockSeconds,
    outputSeconds: () => options.outputLatency / 1000,
    report: (error) => reportWarnings([`The filters could not follow the head. ${packError(error).message}`]),
  });
  const processor = connectInput(input, renderer, needsEveryChannel(scene?.channels, input.channels));
  heads.onSample = (listener, sample) => renderer.scheduler.track(listener, sample);
  reportWarnings(warnings);
  return processor;
}
