import type { Designer } from "../../design/designer.ts";
import { needsEveryChannel, openScene, type SceneOptions } from "../../node/files/open-scene.ts";
import type { BlockProcessor } from "../../node/files/process-wav.ts";
import { reportWarnings } from "../../node/terminal/report.ts";
import type { CountedPath } from "../../runtime/counted-path.ts";
import { checkInputChannels } from "../../runtime/input-channels.ts";
import { Renderer } from "../../runtime/renderer.ts";
import { openMotions, type PoseOptions } from "./pose-argument.ts";

/** What `addRenderOptions` gives. */
export type RenderOptions = PoseOptions & SceneOptions & { audition?: string };

export interface SoundInput {
  name: string;
  /** By default, as many as the renderer takes. */
  channels?: number;
  /** Its length, if that is known. */
  seconds?: number;
}

interface AnyRenderer<Done> extends Pick<CountedPath, "inputs" | "outputs" | "tailFrames"> {
  process(inputs: Float32Array[], outputs: Float32Array[]): Done;
}

/** Checks that the input suits the renderer, and gives mono or stereo to every listener. */
export function connectInput<Done>(
  { name, channels: given }: SoundInput,
  renderer: AnyRenderer<Done>,
  hasScene: boolean,
): Omit<AnyRenderer<Done>, "inputs"> & { channels: number } {
  const channels = given ?? renderer.inputs;
  checkInputChannels(name, channels, renderer.inputs, hasScene);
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

/** The engine behind `render`, and behind `stream` when it listens for no tracker. */
export async function createRigProcessor(
  designer: Designer,
  input: SoundInput,
  options: RenderOptions,
): Promise<BlockProcessor & { channels: number }> {
  const scene = await openScene(options, input.seconds);
  const renderer = new Renderer(designer, await openMotions(options, designer.seats, input.seconds), scene);
  const processor = connectInput(input, renderer, needsEveryChannel(scene?.channels, input.channels));
  reportWarnings(designer.warnings);
  return processor;
}
