import { type Pose, toRoomFrame } from "../geometry/pose.ts";
import { distance } from "../geometry/vector.ts";
import type { FrequencyGrid } from "../math/frequency-grid.ts";
import { addScaled } from "../math/spectrum.ts";
import type { TransferMatrix } from "../math/transfer-matrix.ts";
import { type Rig, seatsOf } from "../rig/rig.ts";
import { createDirectPlant, type Plant } from "./direct-plant.ts";
import { createFreeFieldHead } from "./heads/free-field-head.ts";
import type { Head, Medium } from "./heads/head.ts";
import { MeasuredHead } from "./heads/measured-head.ts";
import { resizedHead } from "./heads/resized-head.ts";
import { createSphereHead } from "./heads/sphere-head.ts";
import type { LoadedRig } from "./loaded-rig.ts";
import type { PlantModel, Purpose } from "./plant-model.ts";
import { measuredPlantModel, measuredSeats } from "./rooms/measured-room.ts";
import { bodiesAt, speakerBodies } from "./spheres/bodies.ts";
import { couplingCorrection, hearingGains } from "./spheres/coupling.ts";
import { needsCoupling, planCoupling } from "./spheres/coupling-plan.ts";
import { addSeatCoupling, type SeatCoupling } from "./spheres/seat-coupling.ts";

export type { Plant, PlantModel };

function createUntunedHead({ rig, heads }: LoadedRig, listener: number, medium: Medium): Head {
  const measurements = heads[listener];
  if (measurements) return new MeasuredHead(measurements, medium);
  const spec = rig.listeners[listener].head;
  if (spec.model === "sphere") return createSphereHead(spec, medium);
  if (spec.model === "free-field") return createFreeFieldHead(spec, medium);
  throw new Error(`The head of listeners[${listener}] was not loaded.`);
}

export function createHead(loaded: LoadedRig, listener: number, medium: Medium): Head {
  const size = loaded.rig.listeners[listener].tuning?.headSize ?? 1;
  return resizedHead((scaled) => createUntunedHead(loaded, listener, scaled), size, medium);
}

/** Where the heads really are, by each listener's tuning. */
function centred({ listeners }: Rig, poses: readonly Pose[]): Pose[] {
  return poses.map((pose, listener) => {
    const leftMetres = listeners[listener].tuning?.centring;
    return leftMetres ? { ...pose, position: toRoomFrame(pose, [0, leftMetres, 0]) } : pose;
  });
}

const isSamePose = (a: Pose, b: Pose): boolean =>
  distance(a.position, b.position) === 0 && a.yaw === b.yaw && a.pitch === b.pitch && a.roll === b.roll;

export function createPlantModel(
  loaded: LoadedRig,
  grid: FrequencyGrid,
  purpose: Purpose = "listening",
): PlantModel {
  const { rig, room } = loaded;
  const medium = { grid, speedOfSound: rig.speedOfSound };
  const model = createSimulation(loaded, medium);
  if (room) return measuredPlantModel(room, purpose, model, measuredSeats(rig, room), medium);
  return {
    ...model,
    plantAt: (poses) => model.plantAt(centred(rig, poses)),
    quickPlantAt: (poses) => model.quickPlantAt(centred(rig, poses)),
  };
}

function createSimulation(loaded: LoadedRig, medium: Medium): PlantModel {
  const { rig } = loaded;
  const heads = rig.listeners.map((_, listener) => createHead(loaded, listener, medium));
  const headNames = heads.map(({ name }) => name);
  const directAt = createDirectPlant(speakerBodies(rig), heads, medium);
  const seats = centred(rig, seatsOf(rig));
  const seatBodies = bodiesAt(rig, heads, seats);
  if (!needsCoupling(seatBodies))
    return { headNames, warnings: [], plantAt: directAt, quickPlantAt: directAt };

  const plan = planCoupling(seatBodies, medium);
  function correctionAt(poses: readonly Pose[], direct: Plant): TransferMatrix {
    const bodies = bodiesAt(rig, heads, poses);
    return couplingCorrection(
      bodies,
      direct.transfer,
      hearingGains(bodies, heads, poses, medium),
      plan,
      medium,
    );
  }

  let seatCoupling: SeatCoupling | undefined;
  function quickPlantAt(poses: readonly Pose[]): Plant {
    if (!seatCoupling) {
      const direct = directAt(seats);
      const arrivalSeconds = direct.arrivalSeconds.slice();
      seatCoupling = { bodies: seatBodies, correction: correctionAt(seats, direct), arrivalSeconds };
    }
    const plant = directAt(poses);
    addSeatCoupling(plant, bodiesAt(rig, heads, poses), seatCoupling, medium);
    return plant;
  }

  function plantAt(poses: readonly Pose[]): Plant {
    // The two agree at the seats, so one solution serves both.
    if (seats.every((seat, listener) => isSamePose(seat, poses[listener]))) return quickPlantAt(poses);
    const plant = directAt(poses);
    addScaled(plant.transfer.data, correctionAt(poses, plant).data, 1);
    return plant;
  }

  return { headNames, warnings: plan.warnings, plantAt, quickPlantAt };
}
