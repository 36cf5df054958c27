import type { LoadedRig } from "../acoustics/loaded-rig.ts";
import { createPlantModel } from "../acoustics/plant.ts";
import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { listGrid } from "../math/frequency-grid.ts";
import { seatsOf } from "../rig/rig.ts";

export interface Response {
  frequencies: number[];
  /** [frequency][point][driver] as [re, im]. */
  plant: [number, number][][][];
}

export function computeResponse(loaded: LoadedRig, frequenciesHz: number[]): Response {
  const topHz = LIMITS.maxSampleRateHz / 2;
  const outside = frequenciesHz.find((frequencyHz) => !(frequencyHz >= 0 && frequencyHz <= topHz));
  if (outside !== undefined) {
    throw new EarfieldError(`The frequency ${outside} is out of range. Give hertz from 0 to ${topHz}.`);
  }
  const { transfer } = createPlantModel(loaded, listGrid(frequenciesHz)).plantAt(seatsOf(loaded.rig));
  const plant = frequenciesHz.map((_, bin) =>
    Array.from({ length: transfer.rows }, (_, point) =>
      Array.from({ length: transfer.columns }, (_, driver): [number, number] => {
        const path = transfer.path(point, driver);
        return [path[2 * bin], path[2 * bin + 1]];
      }),
    ),
  );
  return { frequencies: frequenciesHz, plant };
}
