import { type Pose, toRoomFrame } from "../../geometry/pose.ts";
import { add, distance, scale, subtract, toRadians, unit, type Vector3 } from "../../geometry/vector.ts";
import type { Rig } from "../../rig/rig.ts";
import type { Head } from "../heads/head.ts";

/** A rigid sphere: a head or a cabinet. */
export interface Sphere {
  centre: Vector3;
  radius: number;
}

/** Part of a sphere that vibrates as one, or that reads the mean pressure. An ear is a cap of no size. */
export interface Cap {
  /** An index into the spheres. Any number of caps may share one. */
  sphere: number;
  /** A unit vector, from the sphere's centre to the cap's. */
  facing: Vector3;
  halfAngleRadians: number;
}

/** Where sound is made or heard. */
export interface Port {
  position: Vector3;
  /** Absent for a point in the open air. */
  cap?: Cap;
}

/** Everything in the rig's frame. */
export interface Bodies {
  spheres: Sphere[];
  drivers: Port[];
  ears: Port[];
}

export type SpeakerBodies = Omit<Bodies, "ears">;

/** Rounding leaves a speaker at ±180° this close to the centre line. */
const ON_THE_LINE_METRES = 1e-9;

export function capPort(spheres: readonly Sphere[], cap: Cap): Port {
  const { centre, radius } = spheres[cap.sphere];
  return { position: add(centre, scale(cap.facing, radius)), cap };
}

/** Toward the origin, then turned about the vertical to pass in front of it. The centre line counts as left. */
function facingOf(centre: Vector3, toeInDeg: number): Vector3 {
  const [x, y, z] = unit(scale(centre, -1));
  const turn = toRadians(centre[1] < -ON_THE_LINE_METRES ? -toeInDeg : toeInDeg);
  return [x * Math.cos(turn) - y * Math.sin(turn), x * Math.sin(turn) + y * Math.cos(turn), z];
}

export function speakerBodies({ speakers }: Rig): SpeakerBodies {
  const spheres: Sphere[] = [];
  const drivers = speakers.map(({ position, cabinet, baffle }): Port => {
    if (baffle) {
      const known = spheres.findIndex(({ centre }) => distance(centre, baffle.centre) === 0);
      const sphere =
        known >= 0
          ? known
          : spheres.push({ centre: baffle.centre, radius: distance(position, baffle.centre) }) - 1;
      const facing = unit(subtract(position, baffle.centre));
      return capPort(spheres, { sphere, facing, halfAngleRadians: toRadians(baffle.capHalfAngle) });
    }
    if (!cabinet) return { position };
    spheres.push({ centre: position, radius: cabinet.radius });
    return capPort(spheres, {
      sphere: spheres.length - 1,
      facing: facingOf(position, cabinet.toeIn),
      halfAngleRadians: toRadians(cabinet.capHalfAngle),
    });
  });
  return { spheres, drivers };
}

/** Only sphere heads scatter. The ears of any other head are points in the open air. */
export function bodiesAt(rig: Rig, heads: readonly Head[], poses: readonly Pose[]): Bodies {
  const { spheres, drivers } = speakerBodies(rig);
  const ears = heads.flatMap((head, listener): Port[] => {
    const centre = poses[listener].position;
    const positions = head.ears.map((ear) => toRoomFrame(poses[listener], ear));
    if (rig.listeners[listener].head.model !== "sphere") return positions.map((position) => ({ position }));
    const sphere = spheres.push({ centre, radius: head.radiusMetres }) - 1;
    return positions.map((position) => ({
      position,
      cap: { sphere, facing: unit(subtract(position, centre)), halfAngleRadians: 0 },
    }));
  });
  return { spheres, drivers, ears };
}
