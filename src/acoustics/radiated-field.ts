import { distance, subtract, type Vector3 } from "../geometry/vector.ts";
import { writeDelay } from "../math/frequency-grid.ts";
import { TransferMatrix } from "../math/transfer-matrix.ts";
import { createRadiators } from "./direct-plant.ts";
import type { Medium } from "./heads/head.ts";
import type { SpeakerBodies } from "./spheres/bodies.ts";

/** Nearer than this to a point source or a sphere's surface, the models describe nothing real. */
const CLEARANCE_METRES = 0.005;

/**
 * From every driver to a point in the open air, 1 × drivers, with no listener present. A cap radiates from its own
 * sphere alone. Null inside a speaker. The result is overwritten by the next call.
 */
export function createRadiatedField(
  { spheres, drivers }: SpeakerBodies,
  medium: Medium,
): (point: Vector3) => TransferMatrix | null {
  const { grid, speedOfSound } = medium;
  const radiators = createRadiators(spheres, medium);
  const transfer = new TransferMatrix(1, drivers.length, grid.frequenciesHz.length);
  return (point) => {
    if (spheres.some(({ centre, radius }) => distance(point, centre) < radius + CLEARANCE_METRES))
      return null;
    for (const [driver, { position, cap }] of drivers.entries()) {
      const path = transfer.path(0, driver);
      const origin = cap ? spheres[cap.sphere].centre : position;
      const metres = distance(point, origin);
      if (metres < CLEARANCE_METRES) return null;
      if (cap) {
        const radiator = radiators[cap.sphere];
        radiator.respond(
          metres,
          radiator.shape(cap.facing, subtract(point, origin), cap.halfAngleRadians),
          path,
        );
      } else {
        writeDelay(path, grid, metres / speedOfSound, 1 / metres);
      }
    }
    return transfer;
  };
}
