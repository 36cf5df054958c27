import type { Pose } from "../geometry/pose.ts";
import type { Plant } from "./direct-plant.ts";

export interface PlantModel {
  /** Whose ears these are, for labelling figures. */
  readonly headNames: string[];
  /** Says so if the rig is too large for its spheres to be coupled as usual. */
  readonly warnings: string[];
  /** The full model. The result is overwritten by the next call. */
  plantAt(poses: readonly Pose[]): Plant;
  /** For tracking and maps: cheaper, continuous in pose, and equal to `plantAt` at the seats. Same buffer. */
  quickPlantAt(poses: readonly Pose[]): Plant;
}

/** Of a measured room, a design is shown only what it can rely on. A listener hears it all. */
export type Purpose = "design" | "listening";
