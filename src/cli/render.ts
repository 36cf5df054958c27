import { Designer } from "../design/designer.ts";
import { Renderer } from "../engine/renderer.ts";
import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { refuseToReplace } from "./output-file.ts";
import { openMotions, type PoseOptions } from "./pose-argument.ts";
import { type BlockProcessor, processWav, withWavInput } from "./process-wav.ts";
import { counted, reportWarnings } from "./report.ts";
import { openRig } from "./rig-argument.ts";

export function render(
  rig: string,
  inputPath: string,
  outputPath: string,
  options: PoseOptions,
): Promise<void> {
  return withWavInput(inputPath, async (input) => {
    const { channels, sampleRate } = input.header;
    if (sampleRate < LIMITS.minSampleRateHz || sampleRate > LIMITS.maxSampleRateHz) {
      throw new EarfieldError(
        `${inputPath} is at ${sampleRate} Hz, and filters can be designed from ${LIMITS.minSampleRateHz} to ${LIMITS.maxSampleRateHz} Hz. Resample it with \`ffmpeg -i INPUT -ar 48000 OUTPUT.wav\`.`,
      );
    }
    const { loaded, paths } = await openRig(rig, sampleRate);
    await refuseToReplace(outputPath, [...paths, ...(options.poses ?? [])]);
    const designer = new Designer(loaded);
    const renderer = new Renderer(designer, await openMotions(options, designer.seats));
    if (channels > 2 && channels !== renderer.inputs) {
      throw new EarfieldError(
        `${inputPath} has ${counted(channels, "channel")}, but this rig takes ${renderer.inputs}: left and right for each listener. Give it ${renderer.inputs} channels, or stereo or mono for all.`,
      );
    }
    reportWarnings(designer.warnings);

    const processor: BlockProcessor = {
      outputs: renderer.outputs,
      tailFrames: renderer.tailFrames,
      process: (inputs, outputs) =>
        renderer.process(
          Array.from({ length: renderer.inputs }, (_, input) => inputs[input % channels]),
          outputs,
        ),
    };
    await processWav(input, processor, outputPath, "Rendering");
  });
}
