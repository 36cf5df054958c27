/**
 * Rigs, filters and the convolver, on plain arrays. Start with {@link designFilters}.
 *
 * @module earfield
 */

export {
  type ConvolverOptions,
  createConvolver,
  type MatrixConvolver,
} from "./dsp/convolver/create-convolver.ts";
export type { FilterMatrix } from "./dsp/filter-matrix.ts";
export { EarfieldError } from "./errors.ts";
export type { Pose } from "./geometry/pose.ts";
export type { Vector3 } from "./geometry/vector.ts";
export { builderFiles } from "./io/cups/builder-files.ts";
export { type ExportedFilters, exportFilters, exportNames } from "./io/export/exporters.ts";
export type { LoadOptions } from "./load/load-rig.ts";
export { outputChannels, parseRig, parseRigText } from "./rig/parse-rig.ts";
export { presetNames, speakerPair } from "./rig/presets.ts";
export type { Rig, RigInput, RigObject } from "./rig/rig.ts";
export { type DesignedFilters, designFilters } from "./runtime/design-filters.ts";
