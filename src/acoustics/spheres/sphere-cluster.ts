import { distance, subtract } from "../../geometry/vector.ts";
import { solveByGmres } from "../../math/gmres.ts";
import { HarmonicTranslation } from "../../math/harmonic-translation.ts";
import {
  besselSlopes,
  inverseHankelSlopes,
  legendreCapMeans,
  sphericalHankel,
} from "../../math/special-functions.ts";
import { addScaled, multiplyByGains, scaleInPlace } from "../../math/spectrum.ts";
import {
  addByDegree,
  addEvaluation,
  expand,
  expansionLength,
  harmonicsAt,
} from "../../math/spherical-harmonics.ts";
import type { Port, Sphere } from "./bodies.ts";
import { orderFor, pairOrder, pairsOf, reflectionDecay, type SpherePair } from "./truncation.ts";

/** With σ = k times this, damped Bessel functions stay in range for every size of sphere that a rig allows. */
const DAMPING_METRES = 0.01;
const MAX_SOLVER_STEPS = 150;

type Link = SpherePair & { translation: HarmonicTranslation };

/** One sphere at one frequency. Arrays are [n][re, im]. */
interface Modes {
  order: number;
  /** Where this sphere's expansion starts among the unknowns. */
  start: number;
  /** From an arriving wave to the pressure on the surface: −j / ((ka)² · h′ₙ). */
  surface: Float64Array;
  /** From an arriving wave to the wave that leaves: −j′ₙ / h′ₙ. */
  reflection: Float64Array;
  /** The unknowns are arriving waves times |surface|, so that all are of a size with the pressure that they make. */
  toUnknown: Float64Array;
  fromUnknown: Float64Array;
}

/** How a port meets one sphere's waves: radialₙ · Yₙᵐ. */
interface Contact {
  sphere: number;
  harmonics: Float64Array;
  radial: Float64Array;
}

/** values ← values · (re + j·im) */
function timesComplex(values: Float64Array, re: number, im: number): Float64Array {
  for (let at = 0; at < values.length; at += 2) {
    const before = values[at];
    values[at] = before * re - values[at + 1] * im;
    values[at + 1] = before * im + values[at + 1] * re;
  }
  return values;
}

function modesOf(order: number, start: number, ka: number, damping: number): Modes {
  const slopes = inverseHankelSlopes(order, ka, damping);
  const reflection = timesComplex(slopes.slice(), -1, 0);
  multiplyByGains(reflection, besselSlopes(order, ka, damping));
  const surface = timesComplex(slopes, 0, -1 / (ka * ka));
  const toUnknown = surface.map((re, at) => (at & 1 ? 0 : Math.abs(re) + Math.abs(surface[at + 1])));
  const fromUnknown = toUnknown.map((size, at) => (at & 1 ? 0 : 1 / size));
  return { order, start, surface, reflection, toUnknown, fromUnknown };
}

function timesByDegree(order: number, radial: Float64Array, expansion: Float64Array): Float64Array {
  const product = new Float64Array(expansion.length);
  addByDegree(product, order, radial, expansion);
  return product;
}

/**
 * Multiple scattering between rigid spheres (Qiu 2009; Masiero and Qiu 2009). The waves uᵢ that arrive at sphere i
 * from the others obey uᵢ = Σⱼ Tᵢⱼ · (sⱼ + Rⱼ·uⱼ), where T translates, R reflects, and sⱼ is what would leave
 * sphere j if it were alone with the source.
 */
export class SphereCluster {
  private readonly links: Link[];
  /** [sphere]: the links that it is part of. */
  private readonly linksOf: Link[][];
  private readonly reflectionDecays: number[];
  /** [port]: a cap meets its own sphere, and a point meets them all. */
  private readonly contacts: Contact[][];
  private modes: Modes[] = [];
  private unknownCount = 0;
  private wavenumber = 0;

  constructor(
    private readonly spheres: readonly Sphere[],
    private readonly ports: readonly Port[],
    maxWavenumber: number,
    private readonly tolerance: number,
  ) {
    this.reflectionDecays = spheres.map((sphere) => reflectionDecay(sphere, ports));
    this.links = pairsOf(spheres, ports).map((pair) => {
      const axis = subtract(spheres[pair.second].centre, spheres[pair.first].centre);
      const maxOrder = pairOrder(spheres, pair, maxWavenumber, tolerance);
      return { ...pair, translation: new HarmonicTranslation(maxOrder, axis) };
    });
    this.linksOf = spheres.map((_, at) =>
      this.links.filter(({ first, second }) => first === at || second === at),
    );
    const orders = this.ordersAt(maxWavenumber);
    this.contacts = ports.map(({ position, cap }) =>
      (cap ? [cap.sphere] : [...spheres.keys()]).map((sphere) => ({
        sphere,
        harmonics: harmonicsAt(orders[sphere], cap?.facing ?? subtract(position, spheres[sphere].centre)),
        radial: new Float64Array(0),
      })),
    );
  }

  /** Moves to a wavenumber, which is above 0 and at most the one given to the constructor. */
  tune(k: number): void {
    const { spheres, tolerance } = this;
    const damping = Math.min(1, k * DAMPING_METRES);
    this.wavenumber = k;
    this.unknownCount = 0;
    this.modes = this.ordersAt(k).map((order, sphere) => {
      const start = this.unknownCount;
      this.unknownCount += expansionLength(order);
      return modesOf(order, start, k * spheres[sphere].radius, damping);
    });
    for (const link of this.links)
      link.translation.tune(pairOrder(spheres, link, k, tolerance), k * link.metres, damping);
    this.ports.forEach(({ position, cap }, port) => {
      for (const contact of this.contacts[port]) {
        const { centre, radius } = spheres[contact.sphere];
        const { order, surface } = this.modes[contact.sphere];
        if (cap) {
          contact.radial = surface.slice();
          multiplyByGains(contact.radial, legendreCapMeans(order, cap.halfAngleRadians));
        } else {
          contact.radial = sphericalHankel(order, k * Math.max(radius, distance(position, centre)), damping);
        }
      }
    });
  }

  /**
   * Makes one port a unit source, and returns a reader of the pressure at any other, as [re, im]. That leaves out
   * the path that needs no second body, which has a closed form: between two points, between a point and a cap
   * on a lone sphere, or between two caps on one sphere.
   *
   * A point source may be directional: `gains`, [sphere][re, im], is its strength toward each sphere.
   */
  emit(source: number, gains?: Float64Array): (receiver: number) => Float64Array {
    const { modes, contacts, ports, wavenumber: k } = this;
    const alone = this.silence();
    for (const { sphere, radial, harmonics } of contacts[source]) {
      const { order, reflection } = modes[sphere];
      const [re, im] = gains ? gains.subarray(2 * sphere) : [1, 0];
      // e^(−jkr)/r = −jk · h₀(kr). By reciprocity, a cap sends with the weights that it hears with.
      const wave = expand(order, timesComplex(radial.slice(), k * im, -k * re), harmonics);
      alone[sphere] = ports[source].cap ? wave : timesByDegree(order, reflection, wave);
    }
    const firstPass = this.sweep(alone.map((wave) => wave.slice()));
    const withoutEchoes = (unknowns: Float64Array): Float64Array => {
      const echoes = this.sweep(this.silence(), this.reflect(this.arrivingOf(unknowns)));
      scaleInPlace(echoes, -1);
      addScaled(echoes, unknowns, 1);
      return echoes;
    };
    const arriving = this.arrivingOf(
      solveByGmres(withoutEchoes, firstPass, this.tolerance, MAX_SOLVER_STEPS),
    );
    const leaving = this.reflect(arriving);
    if (!ports[source].cap) for (const [sphere, wave] of alone.entries()) addScaled(leaving[sphere], wave, 1);
    return (receiver) => {
      const pressure = new Float64Array(2);
      const waves = ports[receiver].cap ? arriving : leaving;
      for (const { sphere, radial, harmonics } of contacts[receiver])
        addEvaluation(pressure, modes[sphere].order, waves[sphere], radial, harmonics);
      return pressure;
    };
  }

  private ordersAt(k: number): number[] {
    const { spheres, tolerance } = this;
    const orders = spheres.map(({ radius }, at) =>
      orderFor(k * radius, this.reflectionDecays[at], tolerance),
    );
    for (const link of this.links) {
      const order = pairOrder(spheres, link, k, tolerance);
      for (const sphere of [link.first, link.second]) orders[sphere] = Math.max(orders[sphere], order);
    }
    return orders;
  }

  private split(values: Float64Array): Float64Array[] {
    return this.modes.map(({ order, start }) => values.subarray(start, start + expansionLength(order)));
  }

  private silence(): Float64Array[] {
    return this.split(new Float64Array(this.unknownCount));
  }

  private eachByDegree(name: "reflection" | "fromUnknown", waves: Float64Array[]): Float64Array[] {
    const products = this.silence();
    for (const [sphere, modes] of this.modes.entries())
      addByDegree(products[sphere], modes.order, modes[name], waves[sphere]);
    return products;
  }

  private arrivingOf(unknowns: Float64Array): Float64Array[] {
    return this.eachByDegree("fromUnknown", this.split(unknowns));
  }

  private reflect(arriving: Float64Array[]): Float64Array[] {
    return this.eachByDegree("reflection", arriving);
  }

  /**
   * One Gauss–Seidel pass, which returns unknowns. Each sphere in turn gathers what the others send, and adds its
   * reflection to `leaving` at once. The spheres whose turn is still to come send `waiting`.
   */
  private sweep(leaving: Float64Array[], waiting = leaving): Float64Array {
    const unknowns = new Float64Array(this.unknownCount);
    const arriving = this.silence();
    this.modes.forEach(({ order, start, reflection, toUnknown }, sphere) => {
      for (const { first, second, translation } of this.linksOf[sphere]) {
        if (second === sphere) translation.add(leaving[first], arriving[sphere], true);
        else translation.add(waiting[second], arriving[sphere], false);
      }
      addByDegree(leaving[sphere], order, reflection, arriving[sphere]);
      addByDegree(unknowns.subarray(start), order, toUnknown, arriving[sphere]);
    });
    return unknowns;
  }
}
