import { EarfieldError } from "../errors.ts";
import { type Pose, toHeadFrame, toRoomFrame } from "../geometry/pose.ts";
import { distance, norm, scale, subtract, type Vector3 } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";
import { applyDelay } from "../math/frequency-grid.ts";
import { multiplySpectrum } from "../math/spectrum.ts";
import { TransferMatrix } from "../math/transfer-matrix.ts";
import { forEachEar, type Head, keepOutside, type Medium } from "./heads/head.ts";
import type { Cap, Port, SpeakerBodies, Sphere } from "./spheres/bodies.ts";
import { LoneSphere, pathRoundSphereMetres, termCount } from "./spheres/lone-sphere.ts";

/** How every driver reaches every ear. Ears run listener 1 left, right, listener 2 left, right. */
export interface Plant {
  /** Ears × drivers. */
  transfer: TransferMatrix;
  /** [ear][driver]: when the sound first arrives. */
  arrivalSeconds: Float64Array;
  /** [listener][driver]: where the driver is, in that head's frame. For a cabinet, the middle of its cap. */
  sources: Vector3[][];
}

/** For keeping, since a model overwrites its result. */
export const copyOfPlant = (plant: Plant): Plant => ({
  ...plant,
  transfer: plant.transfer.clone(),
  arrivalSeconds: plant.arrivalSeconds.slice(),
});

/** One for each sphere. Those of one size share their tables. */
export function createRadiators(spheres: readonly Sphere[], medium: Medium): LoneSphere[] {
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

interface DriverCap {
  driver: number;
  cap: Cap;
}

/** The caps, two at a time where they share a sphere, since one series serves both. */
function batchesOf(drivers: readonly Port[]): DriverCap[][] {
  const batches: DriverCap[][] = [];
  drivers.forEach(({ cap }, driver) => {
    if (!cap) return;
    const last = batches.at(-1);
    if (last?.length === 1 && last[0].cap.sphere === cap.sphere) last.push({ driver, cap });
    else batches.push([{ driver, cap }]);
  });
  return batches;
}

/**
 * The plant without reflections: each driver alone with each head. A head hears a cap as a point source in its
 * middle, as strong as the cabinet's own field is at each ear. The result is overwritten by the next call.
 */
export function createDirectPlant(
  { spheres, drivers }: SpeakerBodies,
  heads: readonly Head[],
  medium: Medium,
): (poses: readonly Pose[]) => Plant {
  const { grid, speedOfSound } = medium;
  const positions = drivers.map(({ position }) => position);
  const radiators = createRadiators(spheres, medium);
  const transfer = new TransferMatrix(2 * heads.length, drivers.length, grid.frequenciesHz.length);
  const arrivalSeconds = new Float64Array(transfer.rows * transfer.columns);
  const fields = [0, 1].map(() => new Float64Array(2 * transfer.bins));
  const batches = batchesOf(drivers);

  /** Turns one ear's paths from point sources into those from the batch's caps, with the detours round the sphere. */
  function applySphere(
    batch: DriverCap[],
    row: number,
    ear: Vector3,
    metresFrom: (driver: number) => number,
  ): void {
    const { sphere } = batch[0].cap;
    const { centre, radius } = spheres[sphere];
    const point = subtract(ear, centre);
    const [first, second] = batch.map(({ cap }) =>
      radiators[sphere].shape(cap.facing, point, cap.halfAngleRadians),
    );
    radiators[sphere].respond(norm(point), first, fields[0], second, fields[1]);
    batch.forEach(({ driver, cap }, at) => {
      const metres = metresFrom(driver);
      applyDelay(fields[at], grid, -metres / speedOfSound, metres);
      multiplySpectrum(transfer.path(row, driver), fields[at]);
      const middle = scale(cap.facing, radius);
      const detourMetres = pathRoundSphereMetres(point, middle) - distance(point, middle);
      arrivalSeconds[row * drivers.length + driver] += detourMetres / speedOfSound;
    });
  }

  return (poses) => {
    const sources = heads.map((head, listener) =>
      toHeadFrame(poses[listener], positions).map((source) => keepOutside(source, head)),
    );
    heads.forEach((head, listener) => {
      sources[listener].forEach((source, driver) => {
        const paths = forEachEar((ear) => transfer.path(2 * listener + ear, driver));
        head.respond(source, paths).forEach((seconds, ear) => {
          arrivalSeconds[(2 * listener + ear) * drivers.length + driver] = seconds;
        });
      });
      head.ears.forEach((place, ear) => {
        const inRoom = toRoomFrame(poses[listener], place);
        const metresFrom = (driver: number): number => distance(sources[listener][driver], place);
        for (const batch of batches) applySphere(batch, 2 * listener + ear, inRoom, metresFrom);
      });
    });
    return { transfer, arrivalSeconds, sources };
  };
}
