import type { SceneOptions } from "../../node/files/open-scene.ts";
import { createBlocks, type WavInput, withWavInput } from "../../node/files/process-wav.ts";
import { type Recording, recordingOfFile } from "../../node/files/recording.ts";
import { bedChannels } from "../../scene/beds.ts";
import type { Scene } from "../../scene/scene-schema.ts";
import { placedByFile } from "../render/file-layout.ts";
import { isSceneFile, sampleRateOf, sceneBlocks, withSceneSounds } from "../render/sound-argument.ts";

export interface PlayedFile {
  recording: Recording;
  placingFor(rigInputs: number): SceneOptions;
}

function recordingOfScene(name: string, scene: Scene, inputs: WavInput[]): Recording {
  const files = inputs.map(recordingOfFile);
  return {
    name,
    channels: scene.sources.length + scene.beds.flatMap(bedChannels).length,
    sampleRate: sampleRateOf(inputs),
    frames: Math.max(...files.map(({ frames }) => frames)),
    async read(firstFrame, blocks) {
      const byFile = files.map(({ channels }) => createBlocks(channels, blocks[0].length));
      await Promise.all(files.map((file, index) => file.read(firstFrame, byFile[index])));
      for (const [channel, block] of sceneBlocks(scene, inputs, byFile.flat()).entries())
        blocks[channel].set(block);
    },
  };
}

/** Opens whatever `render` would, for the duration of `use`. */
export async function withPlayedFile(
  path: string,
  placing: SceneOptions,
  use: (file: PlayedFile) => Promise<void>,
): Promise<void> {
  if (await isSceneFile(path)) {
    return withSceneSounds(path, placing, (scene, inputs) =>
      use({ recording: recordingOfScene(path, scene, inputs), placingFor: () => ({ ...placing, scene }) }),
    );
  }
  return withWavInput(path, (input) =>
    use({
      recording: recordingOfFile(input),
      placingFor: (rigInputs) => placedByFile(placing, input, rigInputs),
    }),
  );
}
