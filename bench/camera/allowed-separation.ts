// The separation that a tracker's error alone allows: no delay, no room, and filters made for the head that listens.
import { createPlantModel } from "../../src/acoustics/plant.ts";
import { bandMean, separationDb } from "../../src/analysis/scores/measures.ts";
import { Designer } from "../../src/design/designer.ts";
import { spectraOf } from "../../src/design/fir.ts";
import { loadRig } from "../../src/load/load-rig.ts";
import { fftGrid } from "../../src/math/frequency-grid.ts";
import { mean } from "../../src/math/scalar.ts";
import type { RigInput } from "../../src/rig/rig.ts";
import type { FollowedFrame } from "./clip-errors.ts";

const FFT_SIZE = 8192;

/** In dB over 0.3–4 kHz, as the mean over the frames with a pose: designed for the pose given, heard at the true one. */
export async function allowedSeparationDb(rig: RigInput, frames: readonly FollowedFrame[]): Promise<number> {
  const loaded = await loadRig(rig);
  const designer = new Designer(loaded);
  const grid = fftGrid(FFT_SIZE, designer.sampleRate);
  const model = createPlantModel(loaded, grid);
  return mean(
    frames.flatMap(({ given, truth }) => {
      if (!given) return [];
      const atEars = model.plantAt([truth]).transfer.times(spectraOf(designer.design([given]), FFT_SIZE));
      return [bandMean(separationDb(atEars), grid, 300, 4000)];
    }),
  );
}
