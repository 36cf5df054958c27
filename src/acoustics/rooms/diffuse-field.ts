import { distance, fromSpherical, toDegrees } from "../../geometry/vector.ts";
import { clamp, dbToGain } from "../../math/scalar.ts";
import { addScaled, powerOf } from "../../math/spectrum.ts";
import type { TransferMatrix } from "../../math/transfer-matrix.ts";
import { forEachEar, type Head, type Medium } from "../heads/head.ts";
import type { Port } from "../spheres/bodies.ts";

export interface RoomAcoustics {
  /** Cubic metres. */
  volume: number;
  reverberationSeconds: number;
}

/** Surveys of furnished rooms in homes find about this, whatever their size (Bradley 1986). */
const ORDINARY_SECONDS = 0.4;
/** A room of 4 × 3.5 × 2.5 m, heard across a desk. */
const STUDY = { volume: 35, metres: 0.7 };
/** The living room of IEC 60268-13, heard from a chair. */
const LIVING_ROOM = { volume: 80, metres: 1.4 };

/** The likely room of someone who sits `metres` from the speakers: a study, a living room, or between the two. */
export function ordinaryRoom(metres: number): RoomAcoustics {
  const along = clamp((metres - STUDY.metres) / (LIVING_ROOM.metres - STUDY.metres), 0, 1);
  const volume = Math.round(STUDY.volume + along * (LIVING_ROOM.volume - STUDY.volume));
  return { volume, reverberationSeconds: ORDINARY_SECONDS };
}

/** Surface over volume^(2/3), for a room in the proportions 2 : 1.6 : 1. */
const SURFACE_FACTOR = 6.26;
/** A diffuse field is as alike at the two ears as at two points in the open this far apart (Lindevald and Benade 1986). */
export const EARS_APART_METRES = 0.3;
const HEARING = { directions: 24, metres: 2, goldenAngleDeg: 137.508 };

/** sin(kd) / kd: the coherence of a diffuse field between two points (Cook et al. 1955). */
export function diffuseCoherence(hertz: number, metres: number, speedOfSound: number): number {
  const radians = (2 * Math.PI * hertz * metres) / speedOfSound;
  return radians > 0 ? Math.sin(radians) / radians : 1;
}

/**
 * The power of the echoes of a source that gives 1 at 1 m all round: 16π / R. The room constant is R = Sα / (1 − α),
 * and by Eyring (1930), −ln(1 − α) = 24 ln 10 · V / (cST).
 */
export function echoPower({ volume, reverberationSeconds }: RoomAcoustics, speedOfSound: number): number {
  const surface = SURFACE_FACTOR * volume ** (2 / 3);
  const exponent = (24 * Math.LN10 * volume) / (speedOfSound * surface * reverberationSeconds);
  return (16 * Math.PI) / (surface * Math.expm1(exponent));
}

/** The directivity index of a small box speaker: 0 dB to 125 Hz, 4.5 dB at 1 kHz and 9 dB at 8 kHz (after Toole 2008). */
const directivityDb = (hertz: number): number => clamp(1.5 * Math.log2(hertz / 125), 0, 10);

/**
 * [input][bin]: the power that `drives` (drivers × inputs) send into the room, over that of a unit point source:
 * Σᵢ Σⱼ qᵢ qⱼ* sin(kdᵢⱼ) / kdᵢⱼ, so that close drivers in opposition radiate little. A bare point stands for a small box
 * that faces the listener. A cap's beaming is in its direct sound already.
 */
export function radiatedPower(
  drives: TransferMatrix,
  drivers: readonly Port[],
  medium: Medium,
): Float64Array[] {
  const { grid, speedOfSound } = medium;
  const powers = Array.from({ length: drives.columns }, () => new Float64Array(drives.bins));
  const shares = drivers.map(({ cap }) =>
    grid.frequenciesHz.map((hz) => (cap ? 1 : dbToGain(-directivityDb(hz)))),
  );
  for (let one = 0; one < drivers.length; one++) {
    for (let other = 0; other <= one; other++) {
      const metres = distance(drivers[one].position, drivers[other].position);
      grid.frequenciesHz.forEach((hz, bin) => {
        const weight =
          (one === other ? 1 : 2) *
          shares[one][bin] *
          shares[other][bin] *
          diffuseCoherence(hz, metres, speedOfSound);
        powers.forEach((power, input) => {
          const [a, b] = [drives.path(one, input), drives.path(other, input)];
          power[bin] += weight * (a[2 * bin] * b[2 * bin] + a[2 * bin + 1] * b[2 * bin + 1]);
        });
      });
    }
  }
  return powers.map((power) => power.map((value) => Math.max(0, value)));
}

/** [bin]: the power at a head's ears in a diffuse field, over that in the open. The directions lie on a Fibonacci spiral. */
export function diffuseHearing(head: Head, bins: number): Float64Array {
  const { directions, metres, goldenAngleDeg } = HEARING;
  const spectra = forEachEar(() => new Float64Array(2 * bins));
  const sum = new Float64Array(bins);
  for (let step = 0; step < directions; step++) {
    const elevationDeg = toDegrees(Math.asin((2 * step + 1) / directions - 1));
    head.respond(fromSpherical(goldenAngleDeg * step, elevationDeg, metres), spectra);
    for (const spectrum of spectra) addScaled(sum, powerOf(spectrum), metres ** 2 / (2 * directions));
  }
  return sum;
}
