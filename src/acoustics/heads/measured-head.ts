import { add, distance, dot, norm, scale, subtract, unit, type Vector3 } from "../../geometry/vector.ts";
import { applyDelay } from "../../math/frequency-grid.ts";
import { addScaled } from "../../math/spectrum.ts";
import { createSpectrumSampler, type SpectrumSampler } from "../../math/spectrum-sampler.ts";
import { DEFAULT_HEAD_RADIUS_METRES } from "../../rig/head.ts";
import { type EarPair, forEachEar, type Head, type Medium } from "./head.ts";
import type { HrirSet } from "./hrir-set.ts";
import { responseOf, type Shell, shellsOf } from "./hrir-shells.ts";

const CACHE_BYTES = 24 * 2 ** 20;

/** The one or two shells around `rangeMetres`. The near field changes as 1/r, so the weights do too. */
function weighShells(shells: Shell[], rangeMetres: number): { shell: Shell; share: number }[] {
  const outer = shells.findIndex(({ radiusMetres }) => radiusMetres >= rangeMetres);
  if (outer <= 0) return [{ shell: shells[outer === 0 ? 0 : shells.length - 1], share: 1 }];
  const [near, far] = [shells[outer - 1], shells[outer]];
  const share = (1 / rangeMetres - 1 / far.radiusMetres) / (1 / near.radiusMetres - 1 / far.radiusMetres);
  return [
    { shell: near, share },
    { shell: far, share: 1 - share },
  ];
}

/** Where the line from `ear` through `source` meets a sphere about the head's centre. */
export function seenOnShell(ear: Vector3, source: Vector3, radiusMetres: number): Vector3 {
  const heading = unit(subtract(source, ear));
  const along = dot(ear, heading);
  return add(ear, scale(heading, Math.sqrt(along ** 2 + radiusMetres ** 2 - dot(ear, ear)) - along));
}

/**
 * A measured head at any direction, distance and sample rate.
 *
 * Neighbouring responses are mixed with their onsets removed, and the onsets are mixed separately, so that
 * nothing combs. For distance, each ear takes the direction in which it sees the source (parallax), with its
 * own spreading loss and delay. At a measured place, the result is the measurement.
 */
export class MeasuredHead implements Head {
  readonly name: string;
  readonly radiusMetres = DEFAULT_HEAD_RADIUS_METRES;
  readonly ears = forEachEar((ear): Vector3 => [0, (ear === 0 ? 1 : -1) * DEFAULT_HEAD_RADIUS_METRES, 0]);
  private readonly shells: Shell[];
  private readonly sample: SpectrumSampler;
  private readonly alignedSpectra = new Map<number, Float64Array>();

  constructor(
    private readonly set: HrirSet,
    private readonly medium: Medium,
  ) {
    this.name = set.name;
    this.shells = shellsOf(set);
    this.sample = createSpectrumSampler(medium.grid, set.sampleRate, set.tapCount);
  }

  respond(source: Vector3, spectra: EarPair<Float64Array>): EarPair<number> {
    const { grid, speedOfSound } = this.medium;
    const shells = weighShells(this.shells, norm(source));
    return forEachEar((ear) => {
      const earPosition = this.ears[ear];
      const sourceMetres = distance(source, earPosition);
      let arrivalSeconds = 0;
      spectra[ear].fill(0);
      for (const { shell, share } of shells) {
        const radiusMetres = Math.max(shell.radiusMetres, 1.1 * this.radiusMetres);
        const measuredAt = seenOnShell(earPosition, source, radiusMetres);
        const measuredMetres = distance(measuredAt, earPosition);
        const gain = (shell.gain / radiusMetres) * (measuredMetres / sourceMetres);
        arrivalSeconds += (share * (radiusMetres + sourceMetres - measuredMetres)) / speedOfSound;
        for (const { index, weight } of shell.mesh.neighbours(unit(measuredAt))) {
          addScaled(spectra[ear], this.alignedSpectrum(shell, index, ear), share * weight * gain);
          arrivalSeconds += share * weight * shell.lagSeconds[2 * index + ear];
        }
      }
      applyDelay(spectra[ear], grid, arrivalSeconds);
      return arrivalSeconds;
    });
  }

  private alignedSpectrum(shell: Shell, direction: number, ear: number): Float64Array {
    const measurement = shell.measurements[direction];
    let spectrum = this.alignedSpectra.get(2 * measurement + ear);
    if (!spectrum) {
      spectrum = this.sample(responseOf(this.set, measurement, ear));
      applyDelay(spectrum, this.medium.grid, -shell.onsetSeconds[2 * direction + ear]);
      if (this.alignedSpectra.size * spectrum.byteLength > CACHE_BYTES) {
        const [oldest] = this.alignedSpectra.keys();
        this.alignedSpectra.delete(oldest);
      }
      this.alignedSpectra.set(2 * measurement + ear, spectrum);
    }
    return spectrum;
  }
}
