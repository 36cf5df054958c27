import type { LoadedRig } from "../acoustics/loaded-rig.ts";
import { createPlantModel } from "../acoustics/plant.ts";
import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { type LoadOptions, loadingWith } from "../load/load-options.ts";
import { loadRig } from "../load/load-rig.ts";
import { listGrid } from "../math/frequency-grid.ts";
import { parseRig } from "../rig/parse-rig.ts";
import { driversOf, type RigInput, seatsOf } from "../rig/rig.ts";
import { controlPointsOf, type Headphones } from "../rig/schema/headphones-schema.ts";

export interface Response {
  frequencies: number[];
  /** [frequency][point][driver] as [re, im]. */
  plant: [number, number][][][];
  warnings: string[];
}

function checkFrequencies(
  frequenciesHz: readonly number[],
  most: number,
  lowHz: number,
  topHz: number,
): void {
  if (frequenciesHz.length === 0 || frequenciesHz.length > most) {
    throw new EarfieldError(`Give from 1 to ${most} frequencies.`);
  }
  const outside = frequenciesHz.find((frequencyHz) => !(frequencyHz >= lowHz && frequencyHz <= topHz));
  if (outside !== undefined) {
    throw new EarfieldError(
      `The frequency ${outside} is out of range. Give hertz from ${lowHz} to ${topHz}.`,
    );
  }
}

async function cupResponse(
  cup: Headphones,
  speedOfSound: number,
  frequenciesHz: readonly number[],
  options?: LoadOptions,
): Promise<Response> {
  const points = controlPointsOf(cup);
  const most = Math.floor(LIMITS.maxCupResponseValues / (points.length * cup.drivers.length));
  checkFrequencies(
    frequenciesHz,
    Math.min(most, LIMITS.maxResponseFrequencies),
    LIMITS.minCupResponseHz,
    LIMITS.maxCupResponseHz,
  );
  const { loadCupPlant } = await import("../load/cups/load-headphones.ts");
  const { plant: matrices, warnings } = await loadCupPlant(
    cup,
    speedOfSound,
    frequenciesHz,
    loadingWith(options),
  );
  const plant = matrices.map((matrix) =>
    points.map((_, point) =>
      cup.drivers.map((_, driver): [number, number] => {
        const at = 2 * (point * cup.drivers.length + driver);
        return [matrix[at], matrix[at + 1]];
      }),
    ),
  );
  return { frequencies: [...frequenciesHz], plant, warnings };
}

/**
 * The transfer functions from every speaker to every ear, with each listener at their seat. For headphones, they
 * are from one cup's drivers to its control points.
 */
export async function computeResponse(
  rig: RigInput,
  frequenciesHz: readonly number[],
  options?: LoadOptions,
): Promise<Response> {
  const checked = parseRig(rig);
  const drivers = driversOf(checked);
  if (drivers.kind === "cups") return cupResponse(drivers.cup, checked.speedOfSound, frequenciesHz, options);
  const response = responseOf(await loadRig(rig, options), frequenciesHz);
  if (drivers.kind === "binaural") {
    response.warnings.push(
      "Ordinary headphones feed each ear directly, so they have no transfer functions. Choose speakers or RISE headphones.",
    );
  }
  return response;
}

/** For a rig of speakers. */
export function responseOf(loaded: LoadedRig, frequenciesHz: readonly number[]): Response {
  checkFrequencies(frequenciesHz, LIMITS.maxResponseFrequencies, 0, LIMITS.maxSampleRateHz / 2);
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
