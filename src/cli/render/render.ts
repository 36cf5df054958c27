import type { Designer } from "../../design/designer.ts";
import { openRig } from "../../node/files/open-rig.ts";
import { checkOutput } from "../../node/files/output-file.ts";
import {
  type BlockProcessor,
  processWav,
  type WavInput,
  withWavInput,
} from "../../node/files/process-wav.ts";
import { soundFormatOf } from "../../node/files/sound-format.ts";
import { createDesigner } from "../../node/terminal/designing.ts";
import { placedByFile } from "./file-layout.ts";
import { createRigProcessor, type RenderOptions } from "./rig-processor.ts";
import { isSceneFile, sampleRateOf, sceneBlocks, secondsOf, withSceneSounds } from "./sound-argument.ts";

/** Designs at the inputs' rate, and makes sure that the output replaces none of the files that it comes from. */
async function designFor(
  rig: string,
  inputs: WavInput[],
  outputPath: string,
  options: RenderOptions,
  spared: string[],
): Promise<Designer> {
  const { loaded, paths } = await openRig(rig, sampleRateOf(inputs), options.audition);
  await checkOutput(outputPath, [...paths, ...(options.poses ?? []), ...spared]);
  const designer = createDesigner(loaded);
  await soundFormatOf(outputPath, { channels: designer.shape.outputs });
  return designer;
}

function renderSound(
  rig: string,
  inputPath: string,
  outputPath: string,
  options: RenderOptions,
): Promise<void> {
  return withWavInput(inputPath, async (input) => {
    const { channels } = input.header;
    const designer = await designFor(
      rig,
      [input],
      outputPath,
      options,
      typeof options.scene === "string" ? [options.scene] : [],
    );
    const placed = placedByFile(options, input, designer.shape.inputs);
    await processWav(
      [input],
      await createRigProcessor(designer, { name: inputPath, channels, seconds: secondsOf([input]) }, placed),
      outputPath,
      "Rendering",
    );
  });
}

async function renderScene(
  rig: string,
  scenePath: string,
  outputPath: string,
  options: RenderOptions,
): Promise<void> {
  return withSceneSounds(scenePath, options, async (scene, inputs) => {
    const spared = [scenePath, ...inputs.map(({ path }) => path)];
    const designer = await designFor(rig, inputs, outputPath, options, spared);
    const processor = await createRigProcessor(
      designer,
      { name: scenePath, seconds: secondsOf(inputs) },
      { ...options, scene },
    );
    const process: BlockProcessor["process"] = (blocks, outputs) =>
      processor.process(sceneBlocks(scene, inputs, blocks), outputs);
    await processWav(inputs, { ...processor, process }, outputPath, "Rendering");
  });
}

export async function render(
  rig: string,
  inputPath: string,
  outputPath: string,
  options: RenderOptions,
): Promise<void> {
  await soundFormatOf(outputPath);
  return ((await isSceneFile(inputPath)) ? renderScene : renderSound)(rig, inputPath, outputPath, options);
}
