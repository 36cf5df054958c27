import * as z from "zod";
import { add, fromSpherical, toSpherical, type Vector3 } from "../../geometry/vector.ts";
import { LIMITS } from "../../limits.ts";
import { placed, placeKeys } from "./place-schema.ts";
import { routingKeys } from "./routing-schema.ts";
import { angle, count, expected, flag, measure, position, section } from "./schema-parts.ts";

const DEFAULT_DISTANCE_METRES = 1.4;
/** By default, the caps on a baffle fill this much of the ring. */
const CAP_FILL = 0.8;

const capHalfAngle = measure("degrees", 0.5, 180);
const cabinetSchema = section(
  {
    radius: measure("metres", 0.01, 0.5).default(0.1),
    capHalfAngle: capHalfAngle.default(30),
    toeIn: angle.default(0),
  },
  '{ "radius": 0.1, "capHalfAngle": 30, "toeIn": 0 }',
);

const hertz = measure("hertz", 0, LIMITS.maxSampleRateHz / 2);
const bandSchema = z
  .tuple([hertz, hertz], expected("[lowest, highest] in hertz, such as [20, 120]"))
  .readonly()
  .refine(([lowHz, highHz]) => lowHz < highHz, "runs backwards. Give the lowest frequency first.");

const ringSchema = section(
  {
    count: count(2, LIMITS.maxDrivers),
    radius: measure("metres", 0.01, 20),
    yaw: angle.optional(),
    baffle: flag.default(false),
    capHalfAngle: capHalfAngle.optional(),
  },
  '{ "count": 15, "radius": 0.15 }',
).refine(
  ({ baffle, radius }) => !baffle || radius <= 0.5,
  "is too large for a baffle. Keep its radius to 0.5 m, or leave the baffle out.",
);

const lineSchema = section(
  { count: count(2, LIMITS.maxDrivers), length: measure("metres", 0.01, 20), yaw: angle.optional() },
  '{ "count": 8, "length": 0.7 }',
);

const entrySchema = placed(
  section(
    {
      ...placeKeys,
      ring: ringSchema.optional(),
      line: lineSchema.optional(),
      cabinet: cabinetSchema.optional(),
      /** The driver is a cap at `position`, on the rigid sphere about `centre`. Others with that centre share it. */
      baffle: section(
        { centre: position, capHalfAngle },
        '{ "centre": [0.7, 0, 0], "capHalfAngle": 10 }',
      ).optional(),
      band: bandSchema.optional(),
      ...routingKeys,
    },
    '{ "azimuth": 30, "distance": 1.4 }',
  ),
)
  .refine(({ ring, line }) => !(ring && line), "is both a ring and a line. Make two entries.")
  .refine(
    ({ cabinet, baffle, ring }) => !(cabinet && (baffle || ring?.baffle)),
    "has a cabinet and a baffle. Keep one.",
  );

type Entry = z.output<typeof entrySchema>;

export interface Speaker
  extends Omit<Entry, "azimuth" | "elevation" | "distance" | "ring" | "line" | "position"> {
  position: Vector3;
}

/** An array faces the origin unless its `yaw` says which way. One centred on the origin starts at the front. */
function facingDeg(centre: Vector3, yaw: number | undefined): number {
  return yaw ?? (Math.hypot(centre[0], centre[1]) > 0 ? toSpherical(centre).azimuthDeg + 180 : 0);
}

/** A ring runs anticlockwise from the driver that faces the listener. A line runs from the listener's left. */
function expand({
  azimuth = 0,
  elevation = 0,
  distance = DEFAULT_DISTANCE_METRES,
  ring,
  line,
  ...shared
}: Entry): Speaker[] {
  const centre = shared.position ?? fromSpherical(azimuth, elevation, distance);
  const { channel, ...rest } = shared;
  const drivers = (
    length: number,
    offsetOf: (index: number) => Vector3,
    more?: Partial<Speaker>,
  ): Speaker[] =>
    Array.from({ length }, (_, index) => ({
      ...(index === 0 ? shared : rest),
      ...more,
      position: add(centre, offsetOf(index)),
    }));
  if (ring) {
    const baffle = { centre, capHalfAngle: ring.capHalfAngle ?? Math.min(30, (CAP_FILL * 180) / ring.count) };
    const offsetOf = (index: number): Vector3 =>
      fromSpherical(facingDeg(centre, ring.yaw) + (360 * index) / ring.count, 0, ring.radius);
    return drivers(ring.count, offsetOf, ring.baffle ? { baffle } : {});
  }
  if (line) {
    return drivers(line.count, (index) =>
      fromSpherical(facingDeg(centre, line.yaw) + 90, 0, line.length * (index / (line.count - 1) - 0.5)),
    );
  }
  return [{ ...shared, position: centre }];
}

/** One entry of `speakers`, as the drivers that it stands for. */
export const speakerSchema = entrySchema.transform(expand);
