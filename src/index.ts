export { createConvolver } from "./dsp/create-convolver.ts";
export type { FilterMatrix } from "./dsp/filter-matrix.ts";
export { type DesignedFilters, designFilters } from "./engine/design-filters.ts";
export { EarfieldError } from "./errors.ts";
export type { Pose } from "./geometry/pose.ts";
export type { LoadOptions } from "./io/load-rig.ts";
export { outputChannels, parseRig, parseRigText } from "./rig/parse-rig.ts";
export { presetNames, speakerPair } from "./rig/presets.ts";
export type { Rig, RigInput } from "./rig/rig.ts";
