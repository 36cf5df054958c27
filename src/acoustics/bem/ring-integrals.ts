import { gaussLegendre, type QuadratureNode } from "../../math/gauss-legendre.ts";
import type { Band, Ring } from "./profile-curve.ts";

/** A rule over half a turn, which symmetry doubles. */
interface TurnRule {
  /** [node]: 1 − cos φ, kept apart from 1 so that tiny distances survive. */
  versines: Float64Array;
  /** [node][mode]: weight · cos mφ / 2π. */
  weights: Float64Array;
}

const ACROSS_FAR = gaussLegendre(2, -1, 1);
const ACROSS_NEAR = gaussLegendre(5, -1, 1);
/** Squaring the coordinate gathers nodes at the band's own middle, where the kernel is logarithmic. */
const ACROSS_SELF = [-1, 1].flatMap((side) =>
  gaussLegendre(5, 0, 1).map(({ at, weight }) => ({ at: side * at * at, weight: 2 * at * weight })),
);
const FINEST_TURN_RADIANS = 1e-5;

function turnRule(nodes: QuadratureNode[], modes: number): TurnRule {
  return {
    versines: Float64Array.from(nodes, ({ at }) => 2 * Math.sin(at / 2) ** 2),
    weights: Float64Array.from(
      nodes.flatMap(({ at, weight }) =>
        Array.from({ length: modes }, (_, mode) => (weight * Math.cos(mode * at)) / (2 * Math.PI)),
      ),
    ),
  };
}

/**
 * The single- and double-layer potentials of a band, for each Fourier mode m about the axis (Soenarko 1993):
 * Sₘ = ∫ G cos mφ dS and Kₘ = ∫ ∂G/∂n cos mφ dS, with G = e^(−jkR)/4πR.
 */
export class RingIntegrals {
  /** Each [mode][re, im]. `add` sums into them. */
  readonly single: Float64Array;
  readonly double: Float64Array;
  private readonly stepRadians: number;
  private readonly evenRule: TurnRule;
  private readonly gradedRule: TurnRule;
  /** [node][S re, S im, K re, K im], summed across the band. */
  private readonly kernels: Float64Array;

  constructor(
    private readonly wavenumber: number,
    readonly modes: number,
    widestRadius: number,
  ) {
    const panels = Math.ceil((wavenumber * widestRadius + modes + 12) / 2);
    const step = Math.PI / (2 * panels);
    this.stepRadians = step;
    // The midpoint rule converges geometrically on a smooth periodic kernel.
    this.evenRule = turnRule(
      Array.from({ length: 2 * panels }, (_, node) => ({ at: (node + 0.5) * step, weight: step })),
      modes,
    );
    const graded: QuadratureNode[] = [];
    for (let panel = 1; panel < panels; panel++)
      graded.push(...gaussLegendre(4, 2 * panel * step, 2 * (panel + 1) * step));
    for (let top = 2 * step; top > FINEST_TURN_RADIANS; top /= 4)
      graded.push(...gaussLegendre(4, top / 4, top));
    this.gradedRule = turnRule(graded, modes);
    this.kernels = new Float64Array(4 * graded.length);
    this.single = new Float64Array(2 * modes);
    this.double = new Float64Array(2 * modes);
  }

  clear(): void {
    this.single.fill(0);
    this.double.fill(0);
  }

  /** Adds what `band` gives on the ring `field`, which may be the band's own middle. */
  add(field: Ring, band: Band): void {
    const middle = band.ringAt(0);
    const gap = Math.hypot(middle.radius - field.radius, middle.z - field.z);
    const across = gap === 0 ? ACROSS_SELF : gap < 2.5 * band.widthMetres ? ACROSS_NEAR : ACROSS_FAR;
    const isPeaked = gap - band.widthMetres / 2 < 1.5 * this.stepRadians * field.radius;
    const rule = isPeaked ? this.gradedRule : this.evenRule;
    this.kernels.fill(0);
    for (const { at, weight } of across)
      this.addKernels(field, band, at, (weight * band.widthMetres) / 2, rule.versines);
    this.addModes(rule);
  }

  private addKernels(
    field: Ring,
    band: Band,
    across: number,
    widthMetres: number,
    versines: Float64Array,
  ): void {
    const { kernels, wavenumber } = this;
    const { radius, z, normalRadial, normalAxial } = band.ringAt(across);
    const nearestSquared = (radius - field.radius) ** 2 + (z - field.z) ** 2;
    const nearestAlongNormal = (radius - field.radius) * normalRadial + (z - field.z) * normalAxial;
    for (let node = 0; node < versines.length; node++) {
      const swing = field.radius * versines[node];
      const squared = nearestSquared + 2 * radius * swing;
      const range = Math.sqrt(squared);
      const phase = wavenumber * range;
      const size = (radius * widthMetres) / range;
      const re = size * Math.cos(phase);
      const im = -size * Math.sin(phase);
      // ∂G/∂n = −(1 + jkR) · G · (y − x)·n / R²
      const slope = -(nearestAlongNormal + swing * normalRadial) / squared;
      kernels[4 * node] += re;
      kernels[4 * node + 1] += im;
      kernels[4 * node + 2] += slope * (re - phase * im);
      kernels[4 * node + 3] += slope * (im + phase * re);
    }
  }

  private addModes({ versines, weights }: TurnRule): void {
    const { kernels, modes, single, double } = this;
    for (let mode = 0; mode < modes; mode++) {
      let singleRe = 0;
      let singleIm = 0;
      let doubleRe = 0;
      let doubleIm = 0;
      for (let node = 0; node < versines.length; node++) {
        const weight = weights[node * modes + mode];
        singleRe += weight * kernels[4 * node];
        singleIm += weight * kernels[4 * node + 1];
        doubleRe += weight * kernels[4 * node + 2];
        doubleIm += weight * kernels[4 * node + 3];
      }
      single[2 * mode] += singleRe;
      single[2 * mode + 1] += singleIm;
      double[2 * mode] += doubleRe;
      double[2 * mode + 1] += doubleIm;
    }
  }
}
