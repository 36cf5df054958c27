import { distance, fromSpherical, type Vector3 } from "../../geometry/vector.ts";
import { writeDelay } from "../../math/frequency-grid.ts";
import { type EarPair, forEachEar, type Head, type Medium } from "./head.ts";

export interface EarPlacement {
  /** Metres from the head's centre. */
  radius: number;
  /** Degrees from the front. */
  earAzimuth: number;
}

export function earPositions({ radius, earAzimuth }: EarPlacement): EarPair<Vector3> {
  return [fromSpherical(earAzimuth, 0, radius), fromSpherical(-earAzimuth, 0, radius)];
}

/** Two points with nothing between them: p = e^(−jkr)/r. */
export function createFreeFieldHead(placement: EarPlacement, { grid, speedOfSound }: Medium): Head {
  const ears = earPositions(placement);
  return {
    name: "free field",
    radiusMetres: placement.radius,
    ears,
    respond: (source, spectra) =>
      forEachEar((ear) => {
        const metres = distance(source, ears[ear]);
        writeDelay(spectra[ear], grid, metres / speedOfSound, 1 / metres);
        return metres / speedOfSound;
      }),
  };
}
