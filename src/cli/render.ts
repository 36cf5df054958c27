import { Designer } from "../design/designer.ts";
import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { refuseToReplace } from "./output-file.ts";
import { processWav, withWavInput } from "./process-wav.ts";
import { openRig } from "./rig-argument.ts";
import { createRigProcessor, type RenderOptions } from "./rig-processor.ts";

export function render(
  rig: string,
  inputPath: string,
  outputPath: string,
  options: RenderOptions,
): Promise<void> {
  return withWavInput(inputPath, async (input) => {
    const { channels, sampleRate } = input.header;
    if (sampleRate < LIMITS.minSampleRateHz || sampleRate > LIMITS.maxSampleRateHz) {
      throw new EarfieldError(
        `${inputPath} is at ${sampleRate} Hz, and filters can be designed from ${LIMITS.minSampleRateHz} to ${LIMITS.maxSampleRateHz} Hz. Resample it with \`ffmpeg -i INPUT -ar 48000 OUTPUT.wav\`.`,
      );
    }
    const { loaded, paths } = await openRig(rig, sampleRate);
    await refuseToReplace(outputPath, [
      ...paths,
      ...(options.poses ?? []),
      ...(options.scene ? [options.scene] : []),
    ]);
    const processor = await createRigProcessor(new Designer(loaded), { name: inputPath, channels }, options);
    await processWav(input, processor, outputPath, "Rendering");
  });
}
