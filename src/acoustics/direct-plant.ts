import { EarfieldError } from "../errors.ts";
import { type Pose, toHeadFrame, toRoomFrame } from "../geometry/pose.ts";
import { distance, norm, scale, subtract, type Vector3 } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";
import { applyDelay } from "../math/frequency-grid.ts";
import { multiplySpectrum } from "../math/spectrum.ts";
import { TransferMatrix } from "../math/transfer-matrix.ts";
import { forEachEar, type Head, keepOutside, type Medium } from "./head.ts";
import { LoneSphere, pathRoundSphereMetres, termCount } from "./lone-sphere.ts";
import type { Cap, SpeakerScene, Sphere } from "./scene.ts";

/** How every driver reaches every ear. Ears run listener 1 left, right, listener 2 left, right. */
export interface Plant {
  /** Ears × drivers. */
  transfer: TransferMatrix;
  /** [ear][driver]: when the sound first arrives. */
  arrivalSeconds: Float64Array;
  /** [listener][driver]: where the driver is, in that head's frame. For a cabinet, the middle of its cap. */
  sources: Vector3[][];
}

/** One for each sphere. Those of one size share their tables. */
function createRadiators(spheres: readonly Sphere[], medium: Medium): LoneSphere[] {
  const radii = [...new Set(spheres.map(({ radius }) => radius))];
  const terms = radii.reduce((sum, radius) => sum + termCount(radius, medium), 0);
  if (terms > LIMITS.maxCabinetTerms) {
    throw new EarfieldError(
      `This rig's cabinets need ${terms} series terms, and the limit is ${LIMITS.maxCabinetTerms}. Use fewer sizes of cabinet, smaller ones, or fewer taps or frequencies.`,
    );
  }
  const radiators = radii.map((radius) => new LoneSphere(radius, medium));
  return spheres.map(({ radius }) => radiators[radii.indexOf(radius)]);
}

/**
 * The plant without reflections: each driver alone with each head. A head hears a cap as a point source in its
 * middle, as strong as the cabinet's own field is at each ear. The result is overwritten by the next call.
 */
export function createDirectPlant(
  { spheres, drivers }: SpeakerScene,
  heads: readonly Head[],
  medium: Medium,
): (poses: readonly Pose[]) => Plant {
  const { grid, speedOfSound } = medium;
  const positions = drivers.map(({ position }) => position);
  const radiators = createRadiators(spheres, medium);
  const transfer = new TransferMatrix(2 * heads.length, drivers.length, grid.frequenciesHz.length);
  const arrivalSeconds = new Float64Array(transfer.rows * transfer.columns);
  const field = new Float64Array(2 * transfer.bins);

  /** Turns the path from a point source `metres` away into the cap's. Returns the detour round the cabinet. */
  function applyCabinet(path: Float64Array, cap: Cap, ear: Vector3, metres: number): number {
    const { centre, radius } = spheres[cap.sphere];
    const radiator = radiators[cap.sphere];
    const point = subtract(ear, centre);
    radiator.respond(norm(point), radiator.shape(cap.facing, point, cap.halfAngleRadians), field);
    applyDelay(field, grid, -metres / speedOfSound, metres);
    multiplySpectrum(path, field);
    const middle = scale(cap.facing, radius);
    return (pathRoundSphereMetres(point, middle) - distance(point, middle)) / speedOfSound;
  }

  return (poses) => {
    const sources = heads.map((head, listener) =>
      toHeadFrame(poses[listener], positions).map((source) => keepOutside(source, head)),
    );
    heads.forEach((head, listener) => {
      sources[listener].forEach((source, driver) => {
        const { cap } = drivers[driver];
        const paths = forEachEar((ear) => transfer.path(2 * listener + ear, driver));
        head.respond(source, paths).forEach((seconds, ear) => {
          const place = head.ears[ear];
          const detourSeconds = cap
            ? applyCabinet(paths[ear], cap, toRoomFrame(poses[listener], place), distance(source, place))
            : 0;
          arrivalSeconds[(2 * listener + ear) * drivers.length + driver] = seconds + detourSeconds;
        });
      });
    });
    return { transfer, arrivalSeconds, sources };
  };
}
