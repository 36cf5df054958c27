import type { Medium } from "../../acoustics/heads/head.ts";
import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { createPlantModel } from "../../acoustics/plant.ts";
import type { Designer } from "../../design/designer.ts";
import { spectraOf } from "../../design/fir.ts";
import { fftGrid, listGrid } from "../../math/frequency-grid.ts";
import { seededNormal } from "../../math/random.ts";
import { indices } from "../../math/samples.ts";
import { mean, nextPowerOfTwo } from "../../math/scalar.ts";
import { addScaled } from "../../math/spectrum.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { seatsOf } from "../../rig/rig.ts";
import { separationDb } from "../scores/measures.ts";
import { addEchoes, type EchoModel } from "./echoes.ts";
import { DRAWS, drawErrors, type Errors } from "./errors.ts";

/** A measured room's response is rough and is the same in every draw, so it takes more bins to find its mean. */
const BINS_A_BAND = { modelled: 24, measured: 96 };
const ECHO_SEED = 100;
const MIN_FFT_SECONDS = 0.04;

/** Where the filters are heard, and all that they do not know about it. */
export interface World {
  playback: LoadedRig;
  /** For each listener. */
  errors: Errors[];
  echoesIn(medium: Medium): EchoModel;
}

/** [band]: the mean separation over the draws of `world`, through the designer's finished filters and with none. */
export function hearInWorld(
  designer: Designer,
  { playback, errors, echoesIn }: World,
  bandsHz: number[][],
): { separationDb: number[]; plainSeparationDb: number[] } {
  const { rig } = playback;
  const { sampleRate, shape } = designer;
  const fftSize = nextPowerOfTwo(Math.max(shape.tapCount, MIN_FFT_SECONDS * sampleRate));
  const { stepHz } = fftGrid(fftSize, sampleRate);
  const count = playback.room ? BINS_A_BAND.measured : BINS_A_BAND.modelled;
  const bins = bandsHz.flatMap((band) => {
    const [lowHz, highHz] = band.map((hz) => Math.min(hz, sampleRate / 2));
    return indices(count).map((at) => Math.round((lowHz + ((at + 0.5) / count) * (highHz - lowHz)) / stepHz));
  });
  const grid = listGrid(bins.map((bin) => bin * stepHz));
  const medium = { grid, speedOfSound: rig.speedOfSound };
  const spectra = spectraOf(designer.driverFilters(), fftSize);
  const filters = new TransferMatrix(spectra.rows, spectra.columns, bins.length);
  for (const [at, bin] of bins.entries()) filters.copyBin(at, spectra, bin);

  const model = createPlantModel(playback, grid);
  const echoesOf = echoesIn(medium);
  const ways = [filters, designer.wiring(grid)].map((drives) => ({
    drives,
    echoes: echoesOf(drives),
    meanDb: new Float64Array(bins.length),
  }));
  for (const [draw, { poses, disturb }] of drawErrors(errors, seatsOf(rig), rig.speakers.length).entries()) {
    const plant = model.quickPlantAt(poses);
    disturb(plant, medium);
    for (const { drives, echoes, meanDb } of ways) {
      const atEars = plant.transfer.times(drives);
      addEchoes(atEars, echoes, seededNormal(ECHO_SEED + draw), medium);
      addScaled(meanDb, separationDb(atEars), 1 / DRAWS);
    }
  }
  const [filtered, plain] = ways.map(({ meanDb }) =>
    bandsHz.map((_, band) => mean(meanDb.subarray(band * count, (band + 1) * count))),
  );
  return { separationDb: filtered, plainSeparationDb: plain };
}
