import { cupJob, keyOf } from "../../acoustics/cups/solver-job.ts";
import { EarfieldError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { loadingWith } from "../../load/load-options.ts";
import { clamp } from "../../math/scalar.ts";
import type { DriverPlace } from "../../rig/cup-geometry.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import type { RigInput, RigObject } from "../../rig/rig.ts";
import { controlPointsOf, type Headphones } from "../../rig/schema/headphones-schema.ts";
import { layoutError } from "./layout-error.ts";
import { controlSurfaceFor, loadLayoutProblem } from "./layout-problem.ts";
import { searchLayout } from "./search.ts";
import { evenLayout, placeOf, wallOf } from "./wall.ts";

const DEFAULT_WEB_METRES = 0.002;
/** The least radius that holds the control points, however low the rim. */
const LEAST_CUP_METRES = 0.034;
const FREQUENCIES = 12;
const DEFAULT_DESCENTS = 8;
/** The share of the progress that solving the cup takes, roughly. */
const SOLVING_SHARE = 0.15;

/** Lengths are in metres. The cup's keys and their defaults are those of a rig's `headphones`. */
export interface CupLayoutOptions {
  /** How many drivers each cup has, from 2 to 64. */
  drivers: number;
  cupRadius?: number;
  rimHeight?: number;
  /** Half the diameter of a driver's hole. */
  driverRadius?: number;
  /** Of the lining, from 0 to 1. */
  reflection?: number;
  /** The least material between two holes, and between a hole and the rim. The default is 0.002. */
  webMetres?: number;
  /** The top of the band, from 1000 to 12000. The default grows with the drivers: 7 kHz for 9, and 10 kHz from 17 on. */
  topHz?: number;
  /** Equal options and an equal seed give an equal layout. The default is 1. */
  seed?: number;
  /** How many times the search goes downhill, from 2 to 100. Its time grows in step. The default is 8. */
  descents?: number;
  /** Headphones to score by the same measure, such as a preset. Their cup may differ, and is always simulated. */
  compareWith?: RigInput;
  /** Called with 0 to 1 as the search goes on. */
  onProgress?: (fraction: number) => void;
  /** Stops the search. The promise then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** What `earfield layout --json` prints. */
export interface CupLayout {
  version: 1;
  /** The headphones, with their drivers listed from the pole to the rim, and the control points that they were tuned for. */
  rig: RigObject;
  /** They cover the band evenly. */
  frequenciesHz: number[];
  /**
   * At each of `frequenciesHz`: the level error that the search's model of an unknown ear expects, over directions and
   * over drivers that differ by ±1 dB and ±5°. It ranks layouts. `earfield analyze --ear` tests a real ear.
   */
  errorDb: number[];
  /** The same for drivers that are spread evenly. */
  evenErrorDb: number[];
  /** The same for `compareWith`, if it was given. */
  comparedErrorDb?: number[];
}

function checkRange(name: string, value: number, low: number, high: number, kind = "a number"): void {
  const isWhole = kind !== "a whole number" || Number.isInteger(value);
  if (!(typeof value === "number" && isWhole && value >= low && value <= high))
    throw new EarfieldError(`${name} is ${value}. Give ${kind} from ${low} to ${high}.`);
}

/** The field around an ear has about (k·radius)² degrees of freedom, so the band grows as the root of the drivers. */
const defaultTopHz = (drivers: number): number =>
  clamp(500 * Math.round(4.8 * Math.sqrt(drivers)), 1000, 10_000);

const toTenths = ({ polar, angle }: DriverPlace): DriverPlace => ({
  polar: Math.round(10 * polar) / 10,
  angle: (Math.round(10 * angle) / 10) % 360,
});

function cupOf(rig: RigInput): Headphones {
  const { headphones } = parseRig(rig);
  if (headphones) return headphones;
  throw new EarfieldError("A layout is compared with RISE headphones, and that rig has none. Try rise-17.");
}

function isSameCup(...cups: [Headphones, Headphones]): boolean {
  const [first, second] = cups.map((cup) => keyOf(cupJob({ ...cup, drivers: [] }, controlPointsOf(cup), [])));
  return first === second;
}

/**
 * Searches for the places of a RISE cup's drivers that can be built, and that best reproduce the field around any ear.
 * A request that cannot be met is refused before anything is solved.
 */
export async function layOutCup(options: CupLayoutOptions): Promise<CupLayout> {
  const { drivers: count, webMetres = DEFAULT_WEB_METRES, seed = 1, descents = DEFAULT_DESCENTS } = options;
  const { topHz = defaultTopHz(count), onProgress, signal } = options;
  checkRange("The number of drivers", count, 2, LIMITS.maxDrivers / 2, "a whole number");
  if (options.cupRadius !== undefined)
    checkRange("The cup's radius", options.cupRadius, LEAST_CUP_METRES, 0.12, "metres");
  if (options.driverRadius !== undefined)
    checkRange("The drivers' diameter", 2 * options.driverRadius, 0.002, 0.06, "metres");
  checkRange("The web", webMetres, 0.0005, 0.05, "metres");
  checkRange("The top of the band", topHz, 1000, 12_000, "hertz");
  checkRange("The seed", seed, 0, 2 ** 31 - 1, "a whole number");
  checkRange("The number of descents", descents, 2, 100, "a whole number");
  const { headphones, speedOfSound } = parseRig({
    headphones: {
      drivers: [{ polar: 0 }],
      cupRadius: options.cupRadius,
      rimHeight: options.rimHeight,
      driverRadius: options.driverRadius,
      reflection: options.reflection,
      earlessHead: "wide-patch",
    },
  });
  const sized = headphones as Headphones;
  const cup = { ...sized, controlPoints: controlSurfaceFor(sized.cupRadius) };
  const wall = wallOf(cup, webMetres);
  const start = evenLayout(count, wall);
  const other = options.compareWith === undefined ? undefined : cupOf(options.compareWith);

  const frequenciesHz = Array.from({ length: FREQUENCIES }, (_, bin) =>
    Math.round((topHz * (bin + 1)) / FREQUENCIES),
  );
  const loading = loadingWith({ signal, onProgress: (fraction) => onProgress?.(SOLVING_SHARE * fraction) });
  const problem = await loadLayoutProblem(cup, frequenciesHz, speedOfSound, loading);
  const otherProblem =
    other && !isSameCup(cup, other)
      ? await loadLayoutProblem(
          { ...other, earlessHead: cup.earlessHead },
          frequenciesHz,
          speedOfSound,
          loadingWith({ signal }),
        )
      : problem;
  const onStep = async (fraction: number): Promise<void> => {
    onProgress?.(1 - (1 - SOLVING_SHARE) * (1 - fraction));
    await new Promise((resolve) => setTimeout(resolve));
    signal?.throwIfAborted();
  };
  const found = await searchLayout({ problem, wall, start, descents, seed, onStep });
  const drivers = found
    .map((direction) => toTenths(placeOf(direction)))
    .sort((a, b) => a.polar - b.polar || a.angle - b.angle);
  const { cupRadius, rimHeight, driverRadius, reflection, controlPoints, earlessHead } = cup;
  return {
    version: 1,
    rig: {
      name: `RISE headphones, ${count} drivers a side, tuned to ${topHz / 1000} kHz`,
      headphones: { cupRadius, rimHeight, driverRadius, reflection, controlPoints, earlessHead, drivers },
    },
    frequenciesHz,
    errorDb: layoutError(problem, drivers).errorDb,
    evenErrorDb: layoutError(problem, start.map(placeOf)).errorDb,
    ...(other && { comparedErrorDb: layoutError(otherProblem, other.drivers).errorDb }),
  };
}
