import { SceneDesigner } from "../design/scenes/scene-designer.ts";
import { writeWav } from "../io/wav.ts";
import { openRig } from "../node/files/open-rig.ts";
import { openScene, type SceneOptions } from "../node/files/open-scene.ts";
import { checkOutput, writeOutputFile } from "../node/files/output-file.ts";
import { checkEnding } from "../node/files/sound-format.ts";
import {
  createDesigner,
  describeDelay,
  describeFilters,
  warnOfAudition,
} from "../node/terminal/designing.ts";
import { reportWarnings, reportWritten } from "../node/terminal/report.ts";

export async function design(
  rig: string,
  output: string,
  options: { sampleRate?: number } & SceneOptions,
): Promise<void> {
  const scene = await openScene(options);
  const { loaded, paths } = await openRig(rig, options.sampleRate);
  await checkOutput(output, paths);
  checkEnding(
    output,
    "wav",
    "A filter file is a float32 WAV. For the files of other convolvers, use earfield export.",
  );
  const designer = createDesigner(loaded);
  const filters = scene ? new SceneDesigner(designer, scene.channels).toDrivers() : designer.design();
  const { sampleRate, taps } = filters;
  reportWarnings(designer.warnings);
  warnOfAudition(loaded.rig);
  await writeOutputFile(output, (write) => write(writeWav({ sampleRate, channels: taps })));
  const delay = scene ? "" : `, with a delay of ${describeDelay(designer.delayFrames, sampleRate)}`;
  reportWritten(output, `${describeFilters(filters)} at ${sampleRate} Hz${delay}`);
}
