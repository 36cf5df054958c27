import { EarfieldError } from "../../errors.ts";
import { fromSpherical, toDegrees } from "../../geometry/vector.ts";

/** In degrees, seen from the listener: +90° of azimuth is left, and +90° of elevation is up. */
export interface Direction {
  azimuth: number;
  elevation: number;
}

export interface LocalisationAnswer {
  target: Direction;
  response: Direction;
}

/** A score is null when no answer counts towards it. */
export interface LocalisationScores {
  answers: number;
  /** Those within 30° of the median plane. The two polar scores rest on these alone. */
  centralAnswers: number;
  quadrantErrorPercent: number | null;
  localPolarErrorDeg: number | null;
  lateralErrorDeg: number | null;
}

const CENTRAL_LIMIT_DEG = 30;
const QUADRANT_LIMIT_DEG = 90;
/** Keeps rounding from carrying an answer that lies on a limit to either side of it. */
const ROUNDING_DEG = 1e-9;

/**
 * Interaural-polar coordinates, in degrees. `lateral` = asin y runs from −90° (right) to 90° (left).
 * `polar` = atan2(z, x) runs from −90° (below) through 0° (front), 90° (above) and 180° (behind) to 270°.
 */
export function toInterauralPolar({ azimuth, elevation }: Direction): { lateral: number; polar: number } {
  if (!Number.isFinite(azimuth) || !Number.isFinite(elevation) || Math.abs(elevation) > 90) {
    throw new EarfieldError(
      `Azimuth ${azimuth} and elevation ${elevation} are not a direction. ` +
        "Give both in degrees, with the elevation from −90 to 90.",
    );
  }
  const [x, y, z] = fromSpherical(azimuth, elevation);
  const polar = toDegrees(Math.atan2(z, x));
  return { lateral: toDegrees(Math.atan2(y, Math.hypot(x, z))), polar: polar < -90 ? polar + 360 : polar };
}

const rms = (values: number[]): number | null =>
  values.length === 0 ? null : Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

/**
 * The measures of Majdak, Masiero and Fels (2013), JASA 133, 2055–2068. The lateral error is the RMS over all
 * answers. Of the responses within ±30° lateral, quadrant errors are the share whose polar error exceeds 90°,
 * and the local polar error is the RMS of the polar errors under 90°. Nothing is weighted.
 */
export function scoreLocalisation(answers: readonly LocalisationAnswer[]): LocalisationScores {
  const lateralErrors: number[] = [];
  const polarErrors: number[] = [];
  for (const answer of answers) {
    const target = toInterauralPolar(answer.target);
    const response = toInterauralPolar(answer.response);
    lateralErrors.push(response.lateral - target.lateral);
    if (Math.abs(response.lateral) > CENTRAL_LIMIT_DEG + ROUNDING_DEG) continue;
    const apart = Math.abs(response.polar - target.polar);
    polarErrors.push(Math.min(apart, 360 - apart));
  }
  const confusions = polarErrors.filter((error) => error > QUADRANT_LIMIT_DEG + ROUNDING_DEG).length;
  return {
    answers: answers.length,
    centralAnswers: polarErrors.length,
    quadrantErrorPercent: polarErrors.length === 0 ? null : (100 * confusions) / polarErrors.length,
    localPolarErrorDeg: rms(polarErrors.filter((error) => error < QUADRANT_LIMIT_DEG - ROUNDING_DEG)),
    lateralErrorDeg: rms(lateralErrors),
  };
}
