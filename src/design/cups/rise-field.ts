import { seenOnShell } from "../../acoustics/heads/measured-head.ts";
import { BlendCache } from "../../dsp/blend-cache.ts";
import { fromSpherical, norm, toSpherical, type Vector3 } from "../../geometry/vector.ts";
import { type FrequencyGrid, fftGrid, writeDelay } from "../../math/frequency-grid.ts";
import { clamp } from "../../math/scalar.ts";
import type { TransferMatrix } from "../../math/transfer-matrix.ts";
import { towardCup } from "../../rig/cup-geometry.ts";
import type { Headphones } from "../../rig/schema/headphones-schema.ts";
import type { Hearing } from "../scenes/hearing.ts";
import { NEAREST_SOURCE_METRES, type SourceField } from "../scenes/source-field.ts";
import { earLagSeconds, earOf, riseDrive } from "./rise-drive.ts";
import { cupPoints } from "./rise-hearing.ts";
import type { RiseSolver } from "./rise-solver.ts";

/** At 10 kHz, a drive half way between two nodes this far apart is within about 3%. */
const NODE_STEP_DEG = 7.5;
const NODES_A_TURN = 360 / NODE_STEP_DEG;
/**
 * In the head's shadow, two waves meet whose delays change in opposite ways, and mixing nodes costs up to 0.2 dB.
 * A cup with this many drivers is accurate enough for that to count, so its rings about the axis are twice as close.
 */
const MANY_DRIVERS = 32;
const MOST_RINGS = NODES_A_TURN + 1;
/** The distances of the nodes, as 1/r, in which the near field changes about evenly. Beyond 10 m, only parallax does. */
const NODE_NEARNESS = [0.1, 1, 2.5, 4.5, 1 / NEAREST_SOURCE_METRES];
const CACHE_BYTES = 96 * 2 ** 20;

/** The two whole numbers around `at`, with their weights. One with next to no weight is left out. */
function around(at: number): [number, number][] {
  const below = Math.floor(at);
  const pair: [number, number][] = [
    [below, 1 - (at - below)],
    [below + 1, at - below],
  ];
  return pair.filter(([, weight]) => weight > 1e-6);
}

/** spectrum ← lag · the part of `blended` from `start` on. */
function writeLagged(blended: Float32Array, start: number, lag: Float64Array, spectrum: Float64Array): void {
  for (let at = 0; at < spectrum.length; at += 2) {
    const re = blended[start + at];
    const im = blended[start + at + 1];
    spectrum[at] = re * lag[at] - im * lag[at + 1];
    spectrum[at + 1] = re * lag[at + 1] + im * lag[at];
  }
}

function shellAt(rangeMetres: number): number {
  const nearness = clamp(1 / rangeMetres, NODE_NEARNESS[0], NODE_NEARNESS[NODE_NEARNESS.length - 1]);
  const inner = Math.max(
    1,
    NODE_NEARNESS.findIndex((node) => node >= nearness),
  );
  return inner - (NODE_NEARNESS[inner] - nearness) / (NODE_NEARNESS[inner] - NODE_NEARNESS[inner - 1]);
}

/**
 * Both cups' drives for a source anywhere. They are solved at the nodes of a lattice as sources reach them, and
 * mixed with the delay to the ear taken out. The cups mirror each other, so they share the nodes.
 */
export class RiseField implements SourceField {
  readonly feeds = "outputs";
  readonly rows: number;
  readonly grid: Required<FrequencyGrid>;
  /** Each [driver][bin][re, im]. */
  private readonly nodes: BlendCache;
  /** Scratch: one cup's delay and gain. */
  private readonly lag: Float64Array;
  private readonly ringStepDeg: number;
  private hearing: Hearing | undefined;

  constructor(
    private readonly solver: RiseSolver,
    private readonly cup: Headphones,
    readonly layout: SourceField["layout"],
    private readonly speedOfSound: number,
    private readonly plainDrive: () => TransferMatrix,
  ) {
    this.rows = 2 * cup.drivers.length;
    // With the small patch, a rig keeps the filters of version 0.1.0.
    const isFine = cup.drivers.length >= MANY_DRIVERS && cup.earlessHead === "wide-patch";
    this.ringStepDeg = isFine ? NODE_STEP_DEG / 2 : NODE_STEP_DEG;
    this.grid = fftGrid(layout.fftSize, layout.sampleRate);
    this.lag = new Float64Array(layout.fftSize + 2);
    this.nodes = new BlendCache(cup.drivers.length * this.lag.length, CACHE_BYTES, (key) =>
      this.solveNode(key),
    );
  }

  write([source]: readonly Vector3[], spectra: TransferMatrix, column: number): void {
    const drivers = this.cup.drivers.length;
    for (let ear = 0; ear < 2; ear++) {
      const seen = towardCup(source, ear);
      const blended = this.nodes.blend(this.nodesAround(seen));
      writeDelay(
        this.lag,
        this.grid,
        earLagSeconds(this.solver.head, seen, this.speedOfSound),
        1 / norm(source),
      );
      for (let driver = 0; driver < drivers; driver++) {
        writeLagged(
          blended,
          driver * this.lag.length,
          this.lag,
          spectra.path(ear * drivers + driver, column),
        );
      }
    }
  }

  hearings(): Hearing[] {
    if (!this.hearing) {
      const filtered = cupPoints(this.solver.plant, this.grid);
      this.hearing = { filtered, plain: filtered.times(this.plainDrive()) };
    }
    return [this.hearing];
  }

  private nodesAround(seen: Vector3): { key: number; weight: number }[] {
    const { azimuthDeg, elevationDeg, radius } = toSpherical(
      norm(seen) > 1 / NODE_NEARNESS[0]
        ? seenOnShell(earOf(this.solver.head), seen, 1 / NODE_NEARNESS[0])
        : seen,
    );
    return around(shellAt(radius)).flatMap(([shell, a]) =>
      around((elevationDeg + 90) / this.ringStepDeg).flatMap(([ring, b]) =>
        around((azimuthDeg + 360) / NODE_STEP_DEG).map(([turn, c]) => ({
          key: (shell * MOST_RINGS + ring) * NODES_A_TURN + (turn % NODES_A_TURN),
          weight: a * b * c,
        })),
      ),
    );
  }

  private solveNode(key: number): Float64Array {
    const turn = key % NODES_A_TURN;
    const ring = Math.floor(key / NODES_A_TURN) % MOST_RINGS;
    const shell = Math.floor(key / NODES_A_TURN / MOST_RINGS);
    const source = fromSpherical(
      turn * NODE_STEP_DEG,
      ring * this.ringStepDeg - 90,
      1 / NODE_NEARNESS[shell],
    );
    return riseDrive(this.solver, this.cup, source, this.grid, this.speedOfSound).data;
  }
}
