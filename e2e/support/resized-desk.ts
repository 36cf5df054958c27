import { presetRig, speakerPair } from "../../src/rig/presets.ts";
import type { RigObject } from "../../src/rig/rig.ts";

/** The rig of a first visit once its lengths are typed, in metres. It keeps the preset's head and tolerance. */
export const resizedDesk = (spacing: number, distance: number): RigObject => ({
  ...presetRig("desktop"),
  ...speakerPair({ spacing, distance }),
  name: undefined,
});
