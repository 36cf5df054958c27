import { Designer } from "../design/designer.ts";
import type { FilterMatrix } from "../dsp/filter-matrix.ts";
import { type LoadOptions, loadRig } from "../load/load-rig.ts";
import type { RigInput } from "../rig/rig.ts";

export interface DesignedFilters extends FilterMatrix {
  /** The filters' bulk delay. */
  delayFrames: number;
  /** The gain, already in the taps, that keeps a full-scale tone from clipping. */
  headroomDb: number;
  warnings: string[];
}

/** The filters for a rig, with every listener at their seat. */
export async function designFilters(rig: RigInput, options?: LoadOptions): Promise<DesignedFilters> {
  const designer = new Designer(await loadRig(rig, options));
  const { delayFrames, headroomDb, warnings } = designer;
  const filters = designer.design();
  // Each path gets a buffer of its own, which a caller may transfer or write out whole.
  return { ...filters, taps: filters.taps.map((taps) => taps.slice()), delayFrames, headroomDb, warnings };
}
