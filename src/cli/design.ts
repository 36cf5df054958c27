import { Designer } from "../design/designer.ts";
import { SceneDesigner } from "../design/scene-designer.ts";
import { writeWav } from "../io/wav.ts";
import { refuseToReplace, writeOutputFile } from "./files/output-file.ts";
import { openScene, type SceneOptions } from "./render/scene-argument.ts";
import { reportWarnings } from "./report.ts";
import { openRig } from "./rig-argument.ts";

export async function design(
  rig: string,
  options: { output: string; sampleRate?: number } & SceneOptions,
): Promise<void> {
  const { loaded, paths } = await openRig(rig, options.sampleRate);
  await refuseToReplace(options.output, paths);
  const designer = new Designer(loaded);
  const scene = await openScene(options);
  const { sampleRate, taps } = scene
    ? new SceneDesigner(designer, scene.channels).toDrivers()
    : designer.design();
  reportWarnings(designer.warnings);
  await writeOutputFile(options.output, (write) => write(writeWav({ sampleRate, channels: taps })));
}
