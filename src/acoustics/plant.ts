import { type Pose, toHeadFrame } from "../geometry/pose.ts";
import { norm, scale, unit, type Vector3 } from "../geometry/vector.ts";
import type { FrequencyGrid } from "../math/frequency-grid.ts";
import { TransferMatrix } from "../math/transfer-matrix.ts";
import { createFreeFieldHead } from "./free-field-head.ts";
import type { Head, Medium } from "./head.ts";
import type { LoadedRig } from "./loaded-rig.ts";
import { MeasuredHead } from "./measured-head.ts";
import { createSphereHead } from "./sphere-head.ts";

/** How every driver reaches every ear. Ears run listener 1 left, right, listener 2 left, right. */
export interface Plant {
  /** Ears × drivers. */
  transfer: TransferMatrix;
  /** [ear][driver]: when the sound first arrives. */
  arrivalSeconds: Float64Array;
  /** [listener][driver]: where the driver is, in that head's frame. */
  sources: Vector3[][];
}

export interface PlantModel {
  /** Whose ears these are, for labelling figures. */
  readonly headNames: string[];
  /** The result is overwritten by the next call. */
  plantAt(poses: readonly Pose[]): Plant;
  /** For tracking and maps: cheaper, continuous in pose, and equal to `plantAt` at the seats. Same buffer. */
  quickPlantAt(poses: readonly Pose[]): Plant;
}

export function createHead({ rig, heads }: LoadedRig, listener: number, medium: Medium): Head {
  const measurements = heads[listener];
  if (measurements) return new MeasuredHead(measurements, medium);
  const spec = rig.listeners[listener].head;
  if (spec.model === "sphere") return createSphereHead(spec, medium);
  if (spec.model === "free-field") return createFreeFieldHead(spec, medium);
  throw new Error(`The head of listeners[${listener}] was not loaded.`);
}

/** A tracker can put the head anywhere, even on top of a speaker. */
export function keepOutside(source: Vector3, head: Head): Vector3 {
  const closestMetres = 1.1 * head.radiusMetres;
  return norm(source) >= closestMetres ? source : scale(unit(source), closestMetres);
}

export function createPlantModel(loaded: LoadedRig, grid: FrequencyGrid): PlantModel {
  const { speakers, listeners, speedOfSound } = loaded.rig;
  const heads = listeners.map((_, listener) => createHead(loaded, listener, { grid, speedOfSound }));
  const positions = speakers.map(({ position }) => position);
  const transfer = new TransferMatrix(2 * heads.length, speakers.length, grid.frequenciesHz.length);
  const arrivalSeconds = new Float64Array(transfer.rows * transfer.columns);
  const model: PlantModel = {
    headNames: heads.map(({ name }) => name),
    quickPlantAt: (poses) => model.plantAt(poses),
    plantAt(poses) {
      const sources = heads.map((head, listener) =>
        toHeadFrame(poses[listener], positions).map((source) => keepOutside(source, head)),
      );
      heads.forEach((head, listener) => {
        sources[listener].forEach((source, driver) => {
          const left = 2 * listener;
          const arrivals = head.respond(source, [
            transfer.path(left, driver),
            transfer.path(left + 1, driver),
          ]);
          arrivalSeconds[left * speakers.length + driver] = arrivals[0];
          arrivalSeconds[(left + 1) * speakers.length + driver] = arrivals[1];
        });
      });
      return { transfer, arrivalSeconds, sources };
    },
  };
  return model;
}
