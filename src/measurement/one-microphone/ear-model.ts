import { createPlantModel } from "../../acoustics/plant.ts";
import { composePoses, type Pose } from "../../geometry/pose.ts";
import type { LoadOptions } from "../../load/load-options.ts";
import { loadRig } from "../../load/load-rig.ts";
import { inverseRealFft, realFft } from "../../math/fft.ts";
import { applyDelay, type FrequencyGrid, fftGrid } from "../../math/frequency-grid.ts";
import { nextPowerOfTwo } from "../../math/scalar.ts";
import { type Rig, seatsOf } from "../../rig/rig.ts";
import { faded } from "../lag.ts";

/** One speaker's modelled sound at one ear. */
export interface ModelledPath {
  /** [bin][re, im], with the arrival at time zero. */
  spectrum: Float64Array;
  arrivalSeconds: number;
}

/** The model has no room, so it is solved on a grid this short and then padded. */
const MODEL_SECONDS = 0.04;

/** Gives [driver] for an ear (0 is the left) and a pose that is relative to the seat. */
export async function loadEarModel(
  rig: Rig,
  grid: Required<FrequencyGrid>,
  sampleRate: number,
  options: LoadOptions,
): Promise<(ear: number, pose: Pose) => ModelledPath[]> {
  // As when the result is loaded: a measurement holds the listener's own size and place.
  const listeners = rig.listeners.map(({ tuning, ...listener }) => listener);
  const bare = { ...rig, listeners, measured: undefined, audition: undefined };
  const taps = nextPowerOfTwo(MODEL_SECONDS * sampleRate);
  const short = fftGrid(taps, sampleRate);
  const model = createPlantModel(await loadRig(bare, { ...options, sampleRate }), short);
  const leadSeconds = taps / 4 / sampleRate;
  return (ear, pose) => {
    const plant = model.quickPlantAt([composePoses(seatsOf(rig)[0], pose)]);
    return rig.speakers.map((_, driver) => {
      const arrivalSeconds = plant.arrivalSeconds[ear * rig.speakers.length + driver];
      const path = plant.transfer.path(ear, driver).slice();
      applyDelay(path, short, leadSeconds - arrivalSeconds);
      const response = faded(Float32Array.from(inverseRealFft(path)), taps / 8);
      const spectrum = realFft(response, 2 * (grid.frequenciesHz.length - 1));
      applyDelay(spectrum, grid, -leadSeconds);
      return { spectrum, arrivalSeconds };
    });
  };
}
