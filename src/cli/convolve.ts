import { createConvolver } from "../dsp/convolver/create-convolver.ts";
import type { FilterMatrix } from "../dsp/filter-matrix.ts";
import { EarfieldError } from "../errors.ts";
import { counted } from "../io/counted.ts";
import { readWavFrames } from "../io/wav/wav-decode.ts";
import { LIMITS } from "../limits.ts";
import { refuseToReplace } from "../node/files/output-file.ts";
import {
  BLOCK_FRAMES,
  type BlockProcessor,
  createBlocks,
  processWav,
  type WavInput,
  withWavInput,
} from "../node/files/process-wav.ts";

export function convolve(filtersPath: string, inputPath: string, outputPath: string): Promise<void> {
  return withWavInput(inputPath, async (input) => {
    const filters = await withWavInput(
      filtersPath,
      (file) => readFilters(file, input),
      LIMITS.maxConvolverTotalTaps,
    );
    await refuseToReplace(outputPath, [filtersPath]);
    const convolver = await createConvolver(filters, { blockSize: BLOCK_FRAMES });
    const processor: BlockProcessor = {
      outputs: filters.outputs,
      tailFrames: filters.taps[0].length - 1,
      process: (inputs, outputs) => convolver.process(inputs, outputs),
    };
    await processWav([input], processor, outputPath, "Convolving");
  });
}

/** A filter file does not say how its paths divide into inputs and outputs: the input's channels do. */
async function readFilters({ path, source, header }: WavInput, input: WavInput): Promise<FilterMatrix> {
  const { channels: paths, frames, sampleRate } = header;
  const inputs = input.header.channels;
  if (sampleRate !== input.header.sampleRate) {
    throw new EarfieldError(
      `${path} is at ${sampleRate} Hz, but ${input.path} is at ${input.header.sampleRate} Hz. Design the filters with --sample-rate ${input.header.sampleRate}, or resample the input to ${sampleRate} Hz.`,
    );
  }
  if (paths % inputs !== 0) {
    throw new EarfieldError(
      `${path} has ${counted(paths, "channel")}, which cannot be shared among the ${inputs} channels of ${input.path}. A filter file needs inputs × outputs channels: check both files, and that the filters come first.`,
    );
  }
  const { maxConvolverInputs, maxDrivers, maxConvolverTaps, maxConvolverTotalTaps } = LIMITS;
  if (inputs > maxConvolverInputs || paths / inputs > maxDrivers) {
    throw new EarfieldError(
      `${path} and ${input.path} make ${counted(inputs, "input")} and ${counted(paths / inputs, "output")}, and the limits are ${maxConvolverInputs} and ${maxDrivers}. Split them into groups of channels.`,
    );
  }
  const mostTaps = Math.min(maxConvolverTaps, Math.floor(maxConvolverTotalTaps / paths));
  if (frames > mostTaps) {
    throw new EarfieldError(
      `${path} is longer than the limit of ${mostTaps} taps for ${counted(paths, "channel")}. Shorten the filters, or check that they come before the input.`,
    );
  }
  const taps = createBlocks(paths, frames);
  await readWavFrames(source, header, 0, taps);
  const broken = taps.findIndex((response) => !response.every(Number.isFinite));
  if (broken >= 0) {
    throw new EarfieldError(
      `Channel ${broken + 1} of ${path} holds NaN or infinite taps. Make the filters again.`,
    );
  }
  return { inputs, outputs: paths / inputs, sampleRate, taps };
}
