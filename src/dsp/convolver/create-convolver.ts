import { EarfieldError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { FilterMatrix } from "../filter-matrix.ts";
import { Convolver } from "./convolver.ts";
import { checkCount } from "./partition-plan.ts";

export interface ConvolverOptions {
  /** The number of frames usually given to `process`; 128 by default. It changes the speed, not the output. */
  blockSize?: number;
  /** The length of the linear crossfade to new filters; 512 by default. */
  crossfadeFrames?: number;
  /** Leaves room for `setFilters` to bring filters longer than the first. */
  maxTaps?: number;
}

export interface MatrixConvolver {
  readonly inputs: number;
  readonly outputs: number;
  /**
   * Convolves one block of any length, with no added delay and without allocating. A missing or empty input
   * is silence, and so is a NaN or infinite sample. Inputs and outputs may be the same arrays.
   */
  process(inputs: Float32Array[], outputs: Float32Array[]): void;
  /** Crossfades to new filters. During a fade they wait for it to end, and only the newest are kept. */
  setFilters(filters: FilterMatrix): void;
  /** Forgets all past input, and moves straight to the newest filters. */
  reset(): void;
}

/** Also accepts plain arrays and Float64Arrays of taps, which JavaScript callers are likely to have. */
function withFloat32Taps(filters: FilterMatrix): FilterMatrix {
  const isList = (taps: unknown): boolean => Array.isArray(taps) || ArrayBuffer.isView(taps);
  if (!Array.isArray(filters?.taps) || !Array.from(filters.taps).every(isList)) {
    throw new EarfieldError(
      "Filters must be { inputs, outputs, sampleRate, taps }, with a Float32Array in taps for each path. " +
        "If they come from designFilters, await it first.",
    );
  }
  const taps = filters.taps.map((path) => (path instanceof Float32Array ? path : Float32Array.from(path)));
  return { ...filters, taps };
}

function checkBlocks(convolver: Convolver, inputs: Float32Array[], outputs: Float32Array[]): void {
  if (inputs.length > convolver.inputs || outputs.length !== convolver.outputs) {
    throw new EarfieldError(
      `The filters have ${convolver.inputs} inputs and ${convolver.outputs} outputs, but process was given ` +
        `${inputs.length} and ${outputs.length}. Pass an array with one Float32Array for each channel.`,
    );
  }
  const frames = outputs[0].length;
  let isEven = frames >= 0;
  for (let output = 1; output < outputs.length; output++) isEven &&= outputs[output].length === frames;
  for (let input = 0; input < inputs.length; input++) isEven &&= (inputs[input]?.length || frames) === frames;
  if (!isEven) {
    throw new EarfieldError(
      "The channels given to process differ in length. Pass Float32Arrays of one length.",
    );
  }
}

/**
 * Creates a convolver that plays `filters` exactly as they are: no gain, no limiter and no delay.
 *
 * @example
 * ```ts
 * import { createConvolver, designFilters } from "earfield";
 *
 * const filters = await designFilters("desktop");
 * const convolver = await createConvolver(filters, { blockSize: 128 });
 * const inputs = [new Float32Array(128), new Float32Array(128)];
 * const outputs = [new Float32Array(128), new Float32Array(128)];
 * convolver.process(inputs, outputs);
 * console.log(filters.taps.length, filters.taps[0].length); // Prints: 4 1024
 * ```
 */
export async function createConvolver(
  filters: FilterMatrix,
  { blockSize, crossfadeFrames, maxTaps = 1 }: ConvolverOptions = {},
): Promise<MatrixConvolver> {
  checkCount("maxTaps", maxTaps, 1, LIMITS.maxConvolverTaps);
  const first = withFloat32Taps(filters);
  const { inputs, outputs } = first;
  const tapCount = first.taps.reduce((longest, taps) => Math.max(longest, taps.length), maxTaps);
  const convolver = new Convolver({ inputs, outputs, tapCount }, { blockSize, crossfadeFrames });
  convolver.setFilters(first);
  return {
    inputs,
    outputs,
    process(inputBlocks, outputBlocks) {
      checkBlocks(convolver, inputBlocks, outputBlocks);
      convolver.process(inputBlocks, outputBlocks);
    },
    setFilters: (next) => convolver.setFilters(withFloat32Taps(next)),
    reset: () => convolver.reset(),
  };
}
