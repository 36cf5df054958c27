import type { Designer } from "../../design/designer.ts";
import { EarfieldError } from "../../errors.ts";
import { counted } from "../../io/counted.ts";
import type { BlockProcessor } from "../../node/files/process-wav.ts";
import { reportWarnings } from "../../node/terminal/report.ts";
import { Renderer } from "../../runtime/renderer.ts";
import type { HeadMotion } from "../../tracking/pose-track.ts";
import { openMotions, type PoseOptions } from "./pose-argument.ts";
import { openScene, type SceneOptions } from "./scene-argument.ts";

/** What `addRenderOptions` gives. */
export type RenderOptions = PoseOptions & SceneOptions & { audition?: string };

/** The engine behind both `render` and `stream`. `liveMotions` move the listeners after those with a pose file. */
export async function createRigProcessor(
  designer: Designer,
  { name, channels: given }: { name: string; channels?: number },
  options: RenderOptions,
  liveMotions: readonly HeadMotion[] = [],
): Promise<BlockProcessor & { channels: number }> {
  const scene = await openScene(options);
  const renderer = new Renderer(
    designer,
    [...(await openMotions(options, designer.seats)), ...liveMotions],
    scene,
  );
  const channels = given ?? renderer.inputs;
  if (scene && channels !== renderer.inputs) {
    throw new EarfieldError(
      `${name} has ${counted(channels, "channel")}, but its sources or layout have ${renderer.inputs}. Give one channel for each.`,
    );
  }
  if (channels > 2 && channels !== renderer.inputs) {
    throw new EarfieldError(
      `${name} has ${counted(channels, "channel")}, but this rig takes ${renderer.inputs}: left and right for each listener. Give it ${renderer.inputs} channels, or stereo or mono for all.`,
    );
  }
  reportWarnings(designer.warnings);
  return {
    channels,
    outputs: renderer.outputs,
    tailFrames: renderer.tailFrames,
    process: (inputs, outputs) =>
      renderer.process(
        Array.from({ length: renderer.inputs }, (_, input) => inputs[input % channels]),
        outputs,
      ),
  };
}
