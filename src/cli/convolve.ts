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
import { reportNote } from "../node/terminal/report.ts";

export function convolve(
  filtersPath: string,
  inputPath: string,
  outputPath: string,
  { perChannel = false }: { perChannel?: boolean } = {},
): Promise<void> {
  return withWavInput(inputPath, async (input) => {
    const groups = await withWavInput(
      filtersPath,
      (file) => readFilters(file, input, perChannel),
      LIMITS.maxConvolverTotalTaps,
    );
    await refuseToReplace(outputPath, [filtersPath]);
    const convolvers = await Promise.all(
      groups.map((filters) => createConvolver(filters, { blockSize: BLOCK_FRAMES })),
    );
    const [{ inputs, outputs, taps }] = groups;
    const processor: BlockProcessor = {
      outputs: groups.length * outputs,
      tailFrames: taps[0].length - 1,
      process(from, to) {
        for (const [at, convolver] of convolvers.entries())
          convolver.process(
            from.slice(at * inputs, (at + 1) * inputs),
            to.slice(at * outputs, (at + 1) * outputs),
          );
      },
    };
    await processWav([input], processor, outputPath, "Convolving");
  });
}

/** For a file that could have been meant another way. */
function noteOn(path: string, paths: number, inputs: number, isPerChannel: boolean): string | undefined {
  if (inputs === 1) return undefined;
  if (paths === 1) return `${path} was read as one response, which filters each of the ${inputs} channels.`;
  if (isPerChannel) return `${path} was read as a response for each of the ${inputs} channels.`;
  if (paths !== inputs) return undefined;
  return `${path} was read as ${inputs} inputs × 1 output, so the result is mono. To filter each channel by its own response and keep ${inputs === 2 ? "stereo" : "them apart"}, add --per-channel.`;
}

/**
 * One matrix, or one for each channel. A filter file does not say how its paths divide into inputs and outputs: the
 * input's channels do.
 */
async function readFilters(
  { path, source, header }: WavInput,
  input: WavInput,
  perChannel: boolean,
): Promise<FilterMatrix[]> {
  const { channels: paths, frames, sampleRate } = header;
  const inputs = input.header.channels;
  // Mono sound goes through every response in either reading.
  const isPerChannel = inputs > 1 && (perChannel || paths === 1);
  if (sampleRate !== input.header.sampleRate) {
    throw new EarfieldError(
      `${path} is at ${sampleRate} Hz, but ${input.path} is at ${input.header.sampleRate} Hz. Design the filters with --sample-rate ${input.header.sampleRate}, or resample the input to ${sampleRate} Hz.`,
    );
  }
  if (isPerChannel && paths !== 1 && paths !== inputs) {
    throw new EarfieldError(
      `${path} has ${paths} channels, but --per-channel needs 1, or the ${inputs} of ${input.path}. Leave it out to read the file as inputs × outputs.`,
    );
  }
  if (!isPerChannel && paths % inputs !== 0) {
    throw new EarfieldError(
      `${path} has ${counted(paths, "channel")}, which cannot be shared among the ${inputs} channels of ${input.path}. A filter file needs inputs × outputs channels: check both files, and that the filters come first.`,
    );
  }
  const { maxConvolverInputs, maxDrivers, maxConvolverTaps, maxConvolverTotalTaps } = LIMITS;
  const outputs = isPerChannel ? inputs : paths / inputs;
  if (inputs > maxConvolverInputs || outputs > maxDrivers) {
    throw new EarfieldError(
      `${path} and ${input.path} make ${counted(inputs, "input")} and ${counted(outputs, "output")}, and the limits are ${maxConvolverInputs} and ${maxDrivers}. Split them into groups of channels.`,
    );
  }
  const filtered = Math.max(paths, inputs);
  const mostTaps = Math.min(maxConvolverTaps, Math.floor(maxConvolverTotalTaps / filtered));
  if (frames > mostTaps) {
    throw new EarfieldError(
      `${path} is longer than the limit of ${mostTaps} taps for ${counted(filtered, "channel")}. Shorten the filters, or check that they come before the input.`,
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
  reportNote(noteOn(path, paths, inputs, isPerChannel));
  if (!isPerChannel) return [{ inputs, outputs, sampleRate, taps }];
  return Array.from({ length: inputs }, (_, at) => ({
    inputs: 1,
    outputs: 1,
    sampleRate,
    taps: [taps[at % paths]],
  }));
}
