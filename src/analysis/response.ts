import type { LoadedRig } from "../acoustics/loaded-rig.ts";
import { createPlantModel } from "../acoustics/plant.ts";
import { EarfieldError } from "../errors.ts";
import { type LoadOptions, loadRig } from "../io/load-rig.ts";
import { LIMITS } from "../limits.ts";
import { listGrid } from "../math/frequency-grid.ts";
import { type RigInput, seatsOf } from "../rig/rig.ts";

export interface Response {
  frequencies: number[];
  /** [frequency][point][driver] as [re, im]. */
  plant: [number, number][][][];
  warnings: string[];
}

/** The transfer functions from every speaker to every ear, with each listener at their seat. */
export async function computeResponse(
  rig: RigInput,
  frequenciesHz: readonly number[],
  options?: LoadOptions,
): Promise<Response> {
  return responseOf(await loadRig(rig, options), frequenciesHz);
}

export function responseOf(loaded: LoadedRig, frequenciesHz: readonly number[]): Response {
  if (frequenciesHz.length === 0 || frequenciesHz.length > LIMITS.maxResponseFrequencies) {
    throw new EarfieldError(`Give from 1 to ${LIMITS.maxResponseFrequencies} frequencies.`);
  }
  const topHz = LIMITS.maxSampleRateHz / 2;
  const outside = frequenciesHz.find((frequencyHz) => !(frequencyHz >= 0 && frequencyHz <= topHz));
  if (outside !== undefined) {
    throw new EarfieldError(`The frequency ${outside} is out of range. Give hertz from 0 to ${topHz}.`);
  }
  const model = createPlantModel(loaded, listGrid(frequenciesHz));
  const { transfer } = model.plantAt(seatsOf(loaded.rig));
  const plant = frequenciesHz.map((_, bin) =>
    Array.from({ length: transfer.rows }, (_, point) =>
      Array.from({ length: transfer.columns }, (_, driver): [number, number] => {
        const path = transfer.path(point, driver);
        return [path[2 * bin], path[2 * bin + 1]];
      }),
    ),
  );
  return { frequencies: [...frequenciesHz], plant, warnings: [...loaded.warnings, ...model.warnings] };
}
