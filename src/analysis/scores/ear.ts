import { canalInCup } from "../../acoustics/cups/ear-in-cup.ts";
import { canalOnHead } from "../../acoustics/cups/ear-on-head.ts";
import { type SeatedEar, seatEar } from "../../acoustics/cups/ear-seat.ts";
import { EARLESS_HEAD, EARLESS_HEADS } from "../../acoustics/cups/earless-head.ts";
import { type EarSide, prepareScan, type ScanFindings } from "../../acoustics/cups/scan/scan.ts";
import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { EarfieldError } from "../../errors.ts";
import type { Vector3 } from "../../geometry/vector.ts";
import { decodeMesh } from "../../io/mesh.ts";
import { type Cup, towardCup } from "../../rig/cup-geometry.ts";
import { controlPointsOf } from "../../rig/schema/headphones-schema.ts";
import type { EarSeat } from "../report/plots/ear-plot.ts";
import { checkEar, type EarCheck } from "./ear-check.ts";
import { type CanalResponse, EAR_SOURCES, type EarErrors, ITD_HZ, scoreEar } from "./ear-score.ts";

const STEP_HZ = 1000;
const DEFAULT_TOP_HZ = 10_000;
const HIGHEST_TOP_HZ = 16_000;

export interface EarOptions {
  /** In the mesh's own frame and units. */
  canal?: Vector3;
  /** Which of a head's ears is tested: the left, by default. */
  side?: EarSide;
  topHz?: number;
  onProgress?: (fraction: number) => void;
  /** Heeded between frequencies. */
  signal?: AbortSignal;
}

export interface EarAnalysis extends EarErrors {
  cutFromHead: boolean;
  scan: ScanFindings;
  /** For drawing. */
  seat: EarSeat;
  /** After decimation. */
  triangles: number;
  /** In the cup's frame. */
  canal: Vector3;
  directions: number;
  frequenciesHz: number[];
  /** With drivers off by up to ±1 dB and ±5°. */
  withSpread: EarErrors;
  /** Tells a fault of the solver from a fault of the design. */
  check: EarCheck;
}

export function earFrequenciesHz(topHz: number): number[] {
  return [
    ...ITD_HZ,
    ...Array.from({ length: Math.ceil(topHz / STEP_HZ) - 1 }, (_, step) =>
      Math.min(topHz, (step + 2) * STEP_HZ),
    ),
  ];
}

/** The right ear is the left one's mirror image. */
export function canalResponse(
  ear: SeatedEar,
  cup: Cup,
  frequencyHz: number,
  speedOfSound: number,
  wallFineness = 1,
  head = EARLESS_HEAD,
): CanalResponse {
  const wavenumber = (2 * Math.PI * frequencyHz) / speedOfSound;
  const sources = EAR_SOURCES.flatMap((source) => [towardCup(source, 0), towardCup(source, 1)]);
  return {
    frequencyHz,
    inCup: canalInCup(ear, cup, wavenumber, wallFineness),
    real: canalOnHead(ear, sources, wavenumber, head),
  };
}

/** Puts an ear that the design never saw into the cup, and compares its canal's pressure with a real source's. */
export async function analyzeEar(
  loaded: LoadedRig,
  meshBytes: Uint8Array,
  options: EarOptions = {},
): Promise<EarAnalysis> {
  const { headphones: cup, speedOfSound, sampleRate } = loaded.rig;
  if (!cup)
    throw new EarfieldError(
      "An ear is tested in headphones with several drivers a side, and this rig has none. Try rise-17.",
    );
  const highestHz = Math.min(HIGHEST_TOP_HZ, 0.45 * sampleRate);
  const { canal, side, topHz = Math.min(DEFAULT_TOP_HZ, highestHz), onProgress, signal } = options;
  if (!(topHz >= STEP_HZ && topHz <= highestHz))
    throw new EarfieldError(`The ear's top frequency must be a number from ${STEP_HZ} to ${highestHz} Hz.`);
  if (canal && !(canal.length === 3 && canal.every(Number.isFinite)))
    throw new EarfieldError(
      "The canal must be three numbers, such as 0,68,0, in the mesh's own frame and units.",
    );
  if (side !== undefined && side !== "left" && side !== "right")
    throw new EarfieldError("The ear's side must be left or right.");
  const scan = prepareScan(decodeMesh(meshBytes), { side, canal });
  const ear = seatEar(scan.mesh, cup, speedOfSound / topHz, scan.canal);
  const head = EARLESS_HEADS[cup.earlessHead];
  const frequenciesHz = earFrequenciesHz(topHz);
  const responses: CanalResponse[] = [];
  // From the top, so that a system past the limit is refused at once.
  for (const frequencyHz of frequenciesHz.toReversed()) {
    await new Promise((resolve) => setTimeout(resolve));
    signal?.throwIfAborted();
    responses.unshift(canalResponse(ear, cup, frequencyHz, speedOfSound, 1, head));
    onProgress?.(responses.length / frequenciesHz.length);
  }
  const score = scoreEar(loaded, responses);
  return {
    cutFromHead: scan.found.kind === "head",
    scan: { ...scan.found, canal: scan.inFile(ear.canalInMesh) },
    seat: {
      skin: ear.triangles.map(({ corners }) => corners),
      controlPoints: controlPointsOf(cup),
      cupRadius: cup.cupRadius,
      rimHeight: cup.rimHeight,
    },
    triangles: ear.triangles.length,
    canal: ear.canal,
    directions: EAR_SOURCES.length,
    frequenciesHz,
    ...score,
    check: checkEar(ear, cup, speedOfSound, score.levelErrorDb[0], head),
  };
}
