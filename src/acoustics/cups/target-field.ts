import { distance, norm, type Vector3 } from "../../geometry/vector.ts";
import { type FrequencyGrid, writeDelay } from "../../math/frequency-grid.ts";
import { sphericalHankel } from "../../math/special-functions.ts";
import { harmonicsAt, pairCount } from "../../math/spherical-harmonics.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { ringsThrough } from "../bem/axisymmetric.ts";
import { fromCentre, type HeadScattering, SCALE_METRES } from "./earless-head.ts";
import type { HeadphoneAcoustics } from "./headphone-acoustics.ts";

const CACHE_BYTES = 32 * 2 ** 20;

/** [n][re, im]: e^(−jkR)/R = −jk · Σ hₙ(kr′)·Yₙᵐ(source) · jₙ(kr)·Yₙᵐ, over the scale of the coefficients. */
function radialWeights({ wavenumber, order }: HeadScattering, rangeMetres: number): Float64Array {
  const far = sphericalHankel(order, wavenumber * rangeMetres);
  const near = sphericalHankel(order, wavenumber * SCALE_METRES);
  const weights = new Float64Array(2 * (order + 1));
  for (let at = 0; at < weights.length; at += 2) {
    const size = wavenumber / (near[at] ** 2 + near[at + 1] ** 2);
    weights[at] = size * (far[at + 1] * near[at] - far[at] * near[at + 1]);
    weights[at + 1] = -size * (far[at] * near[at] + far[at + 1] * near[at + 1]);
  }
  return weights;
}

/** [ring][m][re, im]: the scattered field's Fourier modes, for a source at angle 0 about the ear's axis. */
function ringModes(
  solved: HeadScattering,
  rings: number,
  rangeMetres: number,
  harmonics: Float64Array,
): Float64Array {
  const { order, modes, coefficients } = solved;
  const radial = radialWeights(solved, rangeMetres);
  const sums = new Float64Array(2 * rings * modes);
  for (let n = 0; n <= order; n++) {
    for (let m = 0; m <= n && m < modes; m++) {
      const re = radial[2 * n] * harmonics[2 * (pairCount(n - 1) + m)];
      const im = radial[2 * n + 1] * harmonics[2 * (pairCount(n - 1) + m)];
      for (let ring = 0; ring < rings; ring++) {
        const from = 2 * ((ring * (order + 1) + n) * modes + m);
        sums[2 * (ring * modes + m)] += coefficients[from] * re - coefficients[from + 1] * im;
        sums[2 * (ring * modes + m) + 1] += coefficients[from] * im + coefficients[from + 1] * re;
      }
    }
  }
  return sums;
}

/** The pressure at points beside the earless head, for a unit source at any direction and distance. */
export class TargetField {
  private readonly scattering: readonly HeadScattering[];
  private readonly places: Vector3[];
  private readonly ringOf: number[];
  private readonly rings: number;
  /** Wavenumbers in cycles a metre, so that a "delay" on this grid is a distance. */
  private readonly grid: FrequencyGrid;
  /** Sources on one circle about the ear's axis share their modes. */
  private readonly circles = new Map<string, Float64Array[]>();

  /** `points` are in the cup's frame, and `scattering` was solved for them on `head`. */
  constructor({ head, points, scattering }: Omit<HeadphoneAcoustics, "plant">) {
    this.scattering = scattering;
    this.places = points.map((point) => fromCentre(head, point));
    const { rings, ringOf } = ringsThrough(this.places);
    this.rings = rings.length;
    this.ringOf = ringOf;
    this.grid = {
      frequenciesHz: Float64Array.from(scattering, ({ wavenumber }) => wavenumber / (2 * Math.PI)),
    };
  }

  /** Points × 1, with a bin for each solved frequency. `source` is (front, up, outward) from the head's centre. */
  at(source: Vector3): TransferMatrix {
    const byBin = this.circleOf(source);
    const field = new TransferMatrix(this.places.length, 1, byBin.length);
    const cosines = new Float64Array(Math.max(...this.scattering.map(({ modes }) => modes)));
    this.places.forEach((place, point) => {
      const path = field.path(point, 0);
      const metres = distance(place, source);
      writeDelay(path, this.grid, metres, 1 / metres);
      const turn = Math.atan2(place[1], place[0]) - Math.atan2(source[1], source[0]);
      for (let m = 0; m < cosines.length; m++) cosines[m] = Math.cos(m * turn);
      for (let bin = 0; bin < byBin.length; bin++) {
        const { modes } = this.scattering[bin];
        const sums = byBin[bin];
        let re = 0;
        let im = 0;
        for (let m = 0, at = 2 * this.ringOf[point] * modes; m < modes; m++, at += 2) {
          re += sums[at] * cosines[m];
          im += sums[at + 1] * cosines[m];
        }
        path[2 * bin] += re;
        path[2 * bin + 1] += im;
      }
    });
    return field;
  }

  private circleOf(source: Vector3): Float64Array[] {
    const across = Math.hypot(source[0], source[1]);
    const key = `${across.toFixed(9)} ${source[2].toFixed(9)}`;
    let byBin = this.circles.get(key);
    if (!byBin) {
      const harmonics = harmonicsAt(Math.max(...this.scattering.map(({ order }) => order)), [
        across,
        0,
        source[2],
      ]);
      byBin = this.scattering.map((solved) => ringModes(solved, this.rings, norm(source), harmonics));
      if (this.circles.size * byBin.reduce((bytes, sums) => bytes + sums.byteLength, 0) > CACHE_BYTES)
        this.circles.clear();
      this.circles.set(key, byBin);
    }
    return byBin;
  }
}
