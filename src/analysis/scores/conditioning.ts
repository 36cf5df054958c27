import { conditionNumber } from "../../math/condition.ts";
import { indices } from "../../math/samples.ts";
import { mean } from "../../math/scalar.ts";
import type { TransferMatrix } from "../../math/transfer-matrix.ts";
import { activeDrivers } from "../../rig/bands.ts";
import type { Rig } from "../../rig/rig.ts";
import type { Figures } from "../figures.ts";

/** The band over which Masiero and Qiu (2009) compare layouts. */
const BAND = { lowHz: 100, highHz: 5000 };

/** The condition number of `plant` (ears × drivers), among the drivers that `rig` plays at each frequency. */
export function measureCondition(
  rig: Rig,
  plant: TransferMatrix,
  stepHz: number,
  frequenciesHz: number[],
): Figures["condition"] {
  const atBin = (bin: number): number | null => {
    const drivers = activeDrivers(rig, bin * stepHz);
    if (drivers.length < plant.rows) return null;
    const entries = indices(plant.rows).flatMap((ear) =>
      drivers.flatMap((driver) => [...plant.path(ear, driver).subarray(2 * bin, 2 * bin + 2)]),
    );
    return conditionNumber(Float64Array.from(entries), plant.rows, drivers.length);
  };
  const inBand = indices(Math.floor(BAND.highHz / stepHz) + 1)
    .filter((bin) => bin * stepHz >= BAND.lowHz)
    .map(atBin)
    .filter((value) => value !== null);
  return {
    ...BAND,
    mean: inBand.length > 0 ? mean(inBand) : null,
    curve: frequenciesHz.map((hz) => atBin(Math.round(hz / stepHz))),
  };
}
