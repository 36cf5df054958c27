import { createPlantModel } from "../acoustics/plant.ts";
import { Designer } from "../design/designer.ts";
import { spectraOf } from "../design/fir.ts";
import { EarfieldError } from "../errors.ts";
import { type LoadOptions, loadRig } from "../io/load-rig.ts";
import { fftGrid, writeDelay } from "../math/frequency-grid.ts";
import { nextPowerOfTwo } from "../math/scalar.ts";
import { TransferMatrix } from "../math/transfer-matrix.ts";
import { type RigInput, seatsOf } from "../rig/rig.ts";
import { bandMean, colourationDb, separationDb } from "./measures.ts";

const BANDS_HZ = [
  [300, 2000],
  [2000, 4000],
  [4000, 16_000],
];
/** Twelfth octaves from 100 Hz to 16 kHz. */
const CURVE_HZ = Array.from({ length: 89 }, (_, step) => 100 * 2 ** (step / 12));

export interface AnalysisOptions extends LoadOptions {
  /** The rig and head that really play and listen. By default, those that the filters were designed for. */
  playback?: RigInput;
}

export interface Analysis {
  designHead: string;
  listeningHead: string;
  frequenciesHz: number[];
  /** At each of `frequenciesHz`, averaged over a sixth of an octave. */
  separationDb: number[];
  plainSeparationDb: number[];
  bands: { lowHz: number; highHz: number; separationDb: number; plainSeparationDb: number }[];
  colourationDb: { side: number; centre: number };
  boostDb: number;
  warnings: string[];
}

/** Designs filters for `rig`, and simulates what the finished filters deliver. */
export async function analyzeRig(rig: RigInput, options: AnalysisOptions = {}): Promise<Analysis> {
  const loaded = await loadRig(rig, options);
  const playback = options.playback ? await loadRig(options.playback, options) : loaded;
  const designer = new Designer(loaded);
  const { inputs, outputs, tapCount } = designer.shape;
  if (playback.rig.speakers.length !== outputs || 2 * playback.rig.listeners.length !== inputs) {
    throw new EarfieldError(
      `The playback rig must have the design's ${outputs} speakers and ${inputs / 2} listener(s). Add or remove some.`,
    );
  }
  const fftSize = nextPowerOfTwo(Math.max(tapCount, 0.08 * designer.sampleRate));
  const grid = fftGrid(fftSize, designer.sampleRate);
  const model = createPlantModel(playback, grid);
  const { transfer } = model.plantAt(seatsOf(playback.rig));
  const wiring = new TransferMatrix(outputs, inputs, transfer.bins);
  designer.plainShares.forEach((shares, ear) => {
    for (const [driver, share] of shares.entries()) writeDelay(wiring.path(driver, ear), grid, 0, share);
  });
  const filtered = transfer.times(spectraOf(designer.design(), fftSize));
  const plain = transfer.times(wiring);
  const [withDb, withoutDb] = [filtered, plain].map(separationDb);
  const frequenciesHz = CURVE_HZ.filter((frequencyHz) => frequencyHz < designer.sampleRate / 2);
  const curveOf = (values: Float64Array): number[] =>
    frequenciesHz.map((hz) => bandMean(values, grid, hz / 2 ** (1 / 12), hz * 2 ** (1 / 12)));
  return {
    designHead: [...new Set(designer.headNames)].join(" and "),
    listeningHead: [...new Set(model.headNames)].join(" and "),
    frequenciesHz,
    separationDb: curveOf(withDb),
    plainSeparationDb: curveOf(withoutDb),
    bands: BANDS_HZ.map(([lowHz, highHz]) => ({
      lowHz,
      highHz,
      separationDb: bandMean(withDb, grid, lowHz, highHz),
      plainSeparationDb: bandMean(withoutDb, grid, lowHz, highHz),
    })),
    colourationDb: colourationDb(filtered, plain, grid),
    boostDb: designer.boostDb,
    warnings: [...new Set([...designer.warnings, ...playback.warnings])],
  };
}
