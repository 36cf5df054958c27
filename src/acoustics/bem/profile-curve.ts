// A body of revolution about z, as the curve that sweeps it out. Metres.

/** A circle about the axis. */
export interface Ring {
  radius: number;
  z: number;
}

/** A ring on a surface, with the unit normal that points into the air. */
export interface SurfaceRing extends Ring {
  normalRadial: number;
  normalAxial: number;
}

/** One boundary element: a band on which each Fourier mode of the pressure is constant. Its shape is exact. */
export interface Band {
  widthMetres: number;
  /** `across` runs from −1 to 1. */
  ringAt(across: number): SurfaceRing;
}

function divide(
  lengthMetres: number,
  widestMetres: number,
  ringAt: (progress: number) => SurfaceRing,
): Band[] {
  const count = Math.ceil(lengthMetres / widestMetres);
  return Array.from({ length: count }, (_, band) => ({
    widthMetres: lengthMetres / count,
    ringAt: (across) => ringAt((band + (across + 1) / 2) / count),
  }));
}

/** Part of a sphere about z = `centreZ`, between two angles from the axis. The air is outside it if `side` is 1. */
export function arcBands(
  radius: number,
  centreZ: number,
  [fromRadians, toRadians]: [number, number],
  side: 1 | -1,
  widestMetres: number,
): Band[] {
  return divide(radius * (toRadians - fromRadians), widestMetres, (progress) => {
    const polar = fromRadians + progress * (toRadians - fromRadians);
    const [sine, cosine] = [Math.sin(polar), Math.cos(polar)];
    return {
      radius: radius * sine,
      z: centreZ + radius * cosine,
      normalRadial: side * sine,
      normalAxial: side * cosine,
    };
  });
}

/** A disc, cone or cylinder. Going from `from` to `to`, with the radius to the right, the air is on the left. */
export function lineBands(from: Ring, to: Ring, widestMetres: number): Band[] {
  const [outward, upward] = [to.radius - from.radius, to.z - from.z];
  const length = Math.hypot(outward, upward);
  return divide(length, widestMetres, (progress) => ({
    radius: from.radius + progress * outward,
    z: from.z + progress * upward,
    normalRadial: -upward / length,
    normalAxial: outward / length,
  }));
}
