import { seenOnShell } from "../acoustics/measured-head.ts";
import { fromSpherical, norm, toSpherical, type Vector3 } from "../geometry/vector.ts";
import { type FrequencyGrid, fftGrid, writeDelay } from "../math/frequency-grid.ts";
import { clamp } from "../math/scalar.ts";
import { multiplySpectrum } from "../math/spectrum.ts";
import type { TransferMatrix } from "../math/transfer-matrix.ts";
import { type Cup, towardCup } from "../rig/cup-geometry.ts";
import { EAR, earLagSeconds, riseDrive } from "./rise-drive.ts";
import type { RiseSolver } from "./rise-solver.ts";
import { NEAREST_SOURCE_METRES, type SourceField } from "./source-field.ts";

/** At 10 kHz, a drive half way between two nodes this far apart is within about 3%. */
const NODE_STEP_DEG = 7.5;
const NODES_A_TURN = 360 / NODE_STEP_DEG;
/** The distances of the nodes, as 1/r, in which the near field changes about evenly. Further off, only parallax does. */
const NODE_NEARNESS = [1, 2.5, 4.5, 1 / NEAREST_SOURCE_METRES];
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

/** Four at a time, which is the usual number, so that the sum is written once. */
function mixNodes(weighted: { node: Float32Array; weight: number }[], sum: Float64Array): void {
  sum.fill(0);
  for (let first = 0; first < weighted.length; first += 4) {
    const [a, b, c, d] = [0, 1, 2, 3].map((at) => (weighted[first + at] ?? weighted[first]).node);
    const [wa, wb, wc, wd] = [0, 1, 2, 3].map((at) => weighted[first + at]?.weight ?? 0);
    for (let at = 0; at < sum.length; at++) sum[at] += wa * a[at] + wb * b[at] + wc * c[at] + wd * d[at];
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
  private readonly nodes = new Map<number, Float32Array>();
  /** Scratch: one cup's mixed nodes, and its delay. */
  private readonly mixed: Float64Array;
  private readonly lag: Float64Array;

  constructor(
    private readonly solver: RiseSolver,
    private readonly cup: Cup,
    readonly layout: SourceField["layout"],
    private readonly speedOfSound: number,
  ) {
    this.rows = 2 * cup.drivers.length;
    this.grid = fftGrid(layout.fftSize, layout.sampleRate);
    this.lag = new Float64Array(layout.fftSize + 2);
    this.mixed = new Float64Array(cup.drivers.length * this.lag.length);
  }

  write([source]: readonly Vector3[], spectra: TransferMatrix, column: number): void {
    const drivers = this.cup.drivers.length;
    for (let ear = 0; ear < 2; ear++) {
      const seen = towardCup(source, ear);
      mixNodes(this.nodesAround(seen), this.mixed);
      writeDelay(this.lag, this.grid, earLagSeconds(seen, this.speedOfSound), 1 / norm(source));
      for (let driver = 0; driver < drivers; driver++) {
        const spectrum = spectra.path(ear * drivers + driver, column);
        spectrum.set(this.mixed.subarray(driver * spectrum.length, (driver + 1) * spectrum.length));
        multiplySpectrum(spectrum, this.lag);
      }
    }
  }

  private nodesAround(seen: Vector3): { node: Float32Array; weight: number }[] {
    const { azimuthDeg, elevationDeg, radius } = toSpherical(
      norm(seen) > 1 / NODE_NEARNESS[0] ? seenOnShell(EAR, seen, 1 / NODE_NEARNESS[0]) : seen,
    );
    return around(shellAt(radius)).flatMap(([shell, a]) =>
      around((elevationDeg + 90) / NODE_STEP_DEG).flatMap(([ring, b]) =>
        around((azimuthDeg + 360) / NODE_STEP_DEG).map(([turn, c]) => ({
          node: this.nodeAt(shell, ring, turn % NODES_A_TURN),
          weight: a * b * c,
        })),
      ),
    );
  }

  private nodeAt(shell: number, ring: number, turn: number): Float32Array {
    const key = (shell * NODES_A_TURN + ring) * NODES_A_TURN + turn;
    let node = this.nodes.get(key);
    if (!node) {
      const source = fromSpherical(turn * NODE_STEP_DEG, ring * NODE_STEP_DEG - 90, 1 / NODE_NEARNESS[shell]);
      node = Float32Array.from(riseDrive(this.solver, this.cup, source, this.grid, this.speedOfSound).data);
      if (this.nodes.size * node.byteLength > CACHE_BYTES) {
        const [oldest] = this.nodes.keys();
        this.nodes.delete(oldest);
      }
      this.nodes.set(key, node);
    }
    return node;
  }
}
