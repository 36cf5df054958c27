import { toRadians, type Vector3 } from "../geometry/vector.ts";

// The cup's frame is (front, up, outward) from the centre of its floor. The two cups mirror each other.

/** Seen from the dome's centre: `polar` from the outward axis, and `angle` from front toward up. Degrees. */
export interface DriverPlace {
  polar: number;
  angle: number;
}

/** A hemisphere on a short cylinder, with pistons in its wall. Metres. */
export interface Cup {
  drivers: readonly DriverPlace[];
  cupRadius: number;
  rimHeight: number;
  driverRadius: number;
  /** Of the wall, for a wave that meets it head on. */
  reflection: number;
}

/** [polar angle, drivers, first angle] for each ring, from the pole to the rim. */
type Rings = readonly (readonly [number, number, number])[];

/** The thesis's counts (Chun 2004, section 10.1). */
export const DRIVER_LAYOUTS: Record<number, Rings> = {
  5: [
    [0, 1, 0],
    [85, 4, 0],
  ],
  9: [
    [0, 1, 0],
    [55, 4, 45],
    [90, 4, 0],
  ],
  17: [
    [0, 1, 0],
    [45, 8, 22.5],
    [85, 8, 0],
  ],
  45: [
    [0, 1, 0],
    [22.5, 4, 45],
    [45, 8, 0],
    [67.5, 16, 11.25],
    [90, 16, 0],
  ],
};

export function layoutOf(rings: Rings): DriverPlace[] {
  return rings.flatMap(([polar, count, first]) =>
    Array.from({ length: count }, (_, index) => ({ polar, angle: first + (360 * index) / count })),
  );
}

export function directionOf({ polar, angle }: DriverPlace): Vector3 {
  const across = Math.sin(toRadians(polar));
  return [
    across * Math.cos(toRadians(angle)),
    across * Math.sin(toRadians(angle)),
    Math.cos(toRadians(polar)),
  ];
}

export function driverPosition({ cupRadius, rimHeight }: Cup, place: DriverPlace): Vector3 {
  const [front, up, outward] = directionOf(place);
  return [cupRadius * front, cupRadius * up, rimHeight + cupRadius * outward];
}

/** From the head's frame to the axes of one cup: 0 is the left. */
export const towardCup = ([x, y, z]: Vector3, ear: number): Vector3 => [x, z, ear === 0 ? y : -y];

const FLOOR_GAP_METRES = 0.002;
const LAYER_GAP_METRES = 0.0034;

/**
 * The thesis's control surfaces (section 9.2): two layers, which between them fix the pressure and its gradient.
 * `dome` counts the points on each ring from the pole to the equator, `wall` those on a cylinder below it, and
 * `base` those on each ring across the bottom. They total 84, 730 and 512.
 */
const SURFACES = {
  "small-sparse": { radius: 0.03, wallHeight: 0, dome: [1, 7, 11, 14], wall: [], base: [2, 7] },
  "small-dense": {
    radius: 0.03,
    wallHeight: 0,
    dome: [1, 7, 13, 19, 25, 30, 34, 37, 38, 39],
    wall: [],
    base: [4, 11, 17, 24, 30, 36],
  },
  "large-sparse": {
    radius: 0.04156,
    wallHeight: 0.01,
    dome: [1, 8, 14, 20, 25, 28, 30],
    wall: [30, 30],
    base: [6, 14, 22, 28],
  },
};

type ControlSurface = keyof typeof SURFACES | "whole-pinna";
export const CONTROL_SURFACES: [ControlSurface, ...ControlSurface[]] = [
  "small-sparse",
  "small-dense",
  "large-sparse",
  "whole-pinna",
];

/** The surface stands 10 mm back from the ear canal to enclose the pinna. A small cup is centred on the pinna instead. */
export function pinnaOffsetMetres(cupRadius: number): number {
  return Math.max(0, Math.min(0.01, cupRadius - 0.04));
}

/** Half an ellipsoid with these semi-axes holds a large adult pinna, whose middle is behind and above its canal. */
const PINNA_REACH_METRES: Vector3 = [0.034, 0.042, 0.042];
/** A third of a wavelength at 10 kHz. */
const PINNA_STEP_METRES = 0.011;

/** Fills the space that a pinna takes. The points lie on a few rings about the axis, which are cheap to solve. */
function pinnaPoints(offset: number): Vector3[] {
  const middle: Vector3 = [-0.9 * offset, 0.8 * offset, 0];
  const steps = [0, 1, 2, 3, 4];
  return steps
    .flatMap((layer) =>
      steps.flatMap((ring) => {
        const count = Math.max(1, Math.round(2 * Math.PI * ring));
        return Array.from({ length: count }, (_, index): Vector3 => {
          const turn = (2 * Math.PI * (index + (layer % 2) / 2)) / count;
          const across = ring * PINNA_STEP_METRES;
          return [
            across * Math.cos(turn),
            across * Math.sin(turn),
            FLOOR_GAP_METRES + layer * PINNA_STEP_METRES,
          ];
        });
      }),
    )
    .filter(
      (point) =>
        Math.hypot(...point.map((part, axis) => (part - middle[axis]) / PINNA_REACH_METRES[axis])) <= 1,
    );
}

export function surfacePoints(surface: ControlSurface, cupRadius: number): Vector3[] {
  const back = pinnaOffsetMetres(cupRadius);
  if (surface === "whole-pinna") return pinnaPoints(back);
  const { radius: outer, wallHeight, dome, wall, base } = SURFACES[surface];
  return [0, LAYER_GAP_METRES].flatMap((inset) => {
    const radius = outer - inset;
    const equator = FLOOR_GAP_METRES + wallHeight;
    const polarOf = (ring: number): number => ((Math.PI / 2) * ring) / (dome.length - 1);
    const rings = [
      ...dome.map((count, ring) => [
        count,
        radius * Math.sin(polarOf(ring)),
        equator + radius * Math.cos(polarOf(ring)),
      ]),
      ...wall.map((count: number, ring) => [
        count,
        radius,
        equator - (wallHeight * (ring + 1)) / wall.length,
      ]),
      ...base.map((count, ring) => [
        count,
        (radius * (ring + 0.5)) / (base.length + 0.5),
        FLOOR_GAP_METRES + inset,
      ]),
    ];
    return rings.flatMap(([count, across, outward], ring) =>
      Array.from({ length: count }, (_, index): Vector3 => {
        // Symmetric above and below, and staggered from ring to ring.
        const turn = (2 * Math.PI * (index + (ring % 2) / 2)) / count;
        return [across * Math.cos(turn) - back, across * Math.sin(turn), outward];
      }),
    );
  });
}
