import { instantiate, type MemoryLayout } from "../../dsp/wasm.ts";
import { RINGS_WASM } from "../../generated/kernels.ts";
import { gaussLegendre, type QuadratureNode } from "../../math/gauss-legendre.ts";
import type { Band, Ring, SurfaceRing } from "./profile-curve.ts";

/** src/dsp/kernels/rings.ts describes the arguments. */
type RingKernels = Record<"addKernels" | "addModes" | "addRows", (...values: number[]) => void>;

export const COMPLEX_BYTES = 16;
export const reserveComplex = (layout: MemoryLayout, count: number): number => layout.reserve(4 * count);

/** A rule over half a turn, which symmetry doubles. */
interface TurnRule {
  nodes: QuadratureNode[];
  /** The address of [node]: 1 − cos φ, kept apart from 1 so that tiny distances survive. */
  versines: number;
  /** The address of [mode][node]: weight · cos mφ / 2π. */
  weights: number;
}

/** A ring of a band, with the area that it stands for in each radian. */
type WeightedRing = SurfaceRing & { area: number };

const ACROSS_FAR = gaussLegendre(2, -1, 1);
const ACROSS_NEAR = gaussLegendre(5, -1, 1);
/** Squaring the coordinate gathers nodes at the band's own middle, where the kernel is logarithmic. */
const ACROSS_SELF = [-1, 1].flatMap((side) =>
  gaussLegendre(5, 0, 1).map(({ at, weight }) => ({ at: side * at * at, weight: 2 * at * weight })),
);
const FINEST_TURN_RADIANS = 1e-5;

const ringsAcross = (band: Band, nodes: QuadratureNode[]): WeightedRing[] =>
  nodes.map(({ at, weight }) => {
    const { radius, z, normalRadial, normalAxial } = band.ringAt(at);
    return { radius, z, normalRadial, normalAxial, area: (radius * weight * band.widthMetres) / 2 };
  });

export interface Surface {
  wavenumber: number;
  modes: number;
  bands: Band[];
  /** Of the whole surface, relative to air's: 0 is rigid, and 1 absorbs a wave that meets it head on. */
  admittance: number;
  /** The plane z = 0 is rigid, and a mirror image stands in for it. */
  hasFloor: boolean;
}

/**
 * The single- and double-layer potentials of each band, for each Fourier mode m about the axis (Soenarko 1993):
 * Sₘ = ∫ G cos mφ dS and Kₘ = ∫ ∂G/∂n cos mφ dS, with G = e^(−jkR)/4πR.
 */
export class RingIntegrals {
  readonly kernels: RingKernels;
  /** The addresses of S, and of K − jk·admittance·S, which carries the surface's pressure. Each [mode][band][re, im]. */
  readonly single: number;
  readonly surface: number;
  private readonly heap: Float64Array;
  private readonly stepRadians: number;
  private readonly evenRule: TurnRule;
  private readonly gradedRule: TurnRule;
  /** The address of [node][G, ∂G/∂n][re, im], summed across one band. */
  private readonly sums: number;
  private readonly elements: {
    widthMetres: number;
    middle: Ring;
    far: WeightedRing[];
    near: WeightedRing[];
    self: WeightedRing[];
  }[];

  /** `layout` holds whatever else the caller wants in the kernels' memory. */
  constructor(
    private readonly body: Surface,
    layout: MemoryLayout,
  ) {
    const { wavenumber, modes, bands } = body;
    this.elements = bands.map((band) => ({
      widthMetres: band.widthMetres,
      middle: band.ringAt(0),
      far: ringsAcross(band, ACROSS_FAR),
      near: ringsAcross(band, ACROSS_NEAR),
      self: ringsAcross(band, ACROSS_SELF),
    }));
    const widestRadius = Math.max(...this.elements.map(({ middle }) => middle.radius));
    const panels = Math.ceil((wavenumber * widestRadius + modes + 12) / 2);
    const step = Math.PI / (2 * panels);
    this.stepRadians = step;
    // The midpoint rule converges geometrically on a smooth periodic kernel.
    const even = Array.from({ length: 2 * panels }, (_, node) => ({ at: (node + 0.5) * step, weight: step }));
    const graded: QuadratureNode[] = [];
    for (let panel = 1; panel < panels; panel++)
      graded.push(...gaussLegendre(4, 2 * panel * step, 2 * (panel + 1) * step));
    for (let top = 2 * step; top > FINEST_TURN_RADIANS; top /= 4)
      graded.push(...gaussLegendre(4, top / 4, top));

    [this.evenRule, this.gradedRule] = [even, graded].map((nodes) => ({
      nodes,
      versines: reserveComplex(layout, nodes.length / 2),
      weights: reserveComplex(layout, (modes * nodes.length) / 2),
    }));
    this.sums = reserveComplex(layout, 2 * graded.length);
    this.single = reserveComplex(layout, modes * bands.length);
    this.surface = reserveComplex(layout, modes * bands.length);
    const { kernels, heap } = instantiate<RingKernels>(RINGS_WASM, layout);
    this.kernels = kernels;
    this.heap = new Float64Array(heap.buffer);
    for (const { nodes, versines, weights } of [this.evenRule, this.gradedRule]) {
      nodes.forEach(({ at, weight }, node) => {
        this.heap[versines / 8 + node] = 2 * Math.sin(at / 2) ** 2;
        for (let mode = 0; mode < modes; mode++)
          this.heap[weights / 8 + mode * nodes.length + node] =
            (weight * Math.cos(mode * at)) / (2 * Math.PI);
      });
    }
  }

  /** `count` complex numbers of the kernels' memory. */
  view(address: number, count: number): Float64Array {
    return this.heap.subarray(address / 8, address / 8 + 2 * count);
  }

  /** Fills `single` and `surface` for the ring `field`, which may be a band's own middle. */
  integrateOn({ radius, z }: Ring): void {
    const { modes, bands, hasFloor } = this.body;
    this.view(this.single, modes * bands.length).fill(0);
    this.view(this.surface, modes * bands.length).fill(0);
    for (let band = 0; band < bands.length; band++) {
      this.addBand(radius, z, band);
      if (hasFloor) this.addBand(radius, -z, band);
    }
  }

  private addBand(fieldRadius: number, fieldZ: number, band: number): void {
    const { kernels, sums } = this;
    const { wavenumber, modes, bands, admittance } = this.body;
    const { widthMetres, middle, far, near, self } = this.elements[band];
    const gap = Math.sqrt((middle.radius - fieldRadius) ** 2 + (middle.z - fieldZ) ** 2);
    const across = gap === 0 ? self : gap < 2.5 * widthMetres ? near : far;
    const isPeaked = gap - widthMetres / 2 < 1.5 * this.stepRadians * fieldRadius;
    const { nodes, versines, weights } = isPeaked ? this.gradedRule : this.evenRule;
    this.heap.fill(0, sums / 8, sums / 8 + 4 * nodes.length);
    for (const { radius, z, normalRadial, normalAxial, area } of across) {
      const squared = (radius - fieldRadius) ** 2 + (z - fieldZ) ** 2;
      const alongNormal = (radius - fieldRadius) * normalRadial + (z - fieldZ) * normalAxial;
      kernels.addKernels(
        sums,
        versines,
        nodes.length,
        wavenumber,
        fieldRadius,
        radius,
        normalRadial,
        squared,
        alongNormal,
        area,
      );
    }
    const offset = COMPLEX_BYTES * band;
    kernels.addModes(
      this.single + offset,
      this.surface + offset,
      COMPLEX_BYTES * bands.length,
      sums,
      weights,
      nodes.length,
      modes,
      wavenumber * admittance,
    );
  }
}
