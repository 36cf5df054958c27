import { EarfieldError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { SofaFile } from "./sofa-file.ts";
import { fillGaps } from "./sofa-gaps.ts";
import type { SofaLayout } from "./sofa-layout.ts";

const { minResponseRateHz: MIN_RATE_HZ, maxResponseRateHz: MAX_RATE_HZ } = LIMITS;
const MAX_DELAY_SECONDS = 10;

export function readSampleRate(file: SofaFile): number {
  const rates = file.variable("Data.SamplingRate")?.readFloat64().filter(Number.isFinite) ?? [];
  const rate = rates[0];
  if (!(rate >= MIN_RATE_HZ && rate <= MAX_RATE_HZ)) {
    throw new EarfieldError(
      `${file.name} gives its sample rate as ${rate ?? "nothing"}. Set Data.SamplingRate, in hertz, from ${MIN_RATE_HZ} to ${MAX_RATE_HZ}.`,
    );
  }
  if (rates.some((other) => other !== rate)) {
    throw new EarfieldError(`${file.name} mixes sample rates. Resample its measurements to one rate.`);
  }
  return rate;
}

/** [measurement][emitter][receiver], stored as [M,R] or [M,R,E]. An axis of length one stands for all. */
export function readDelays(
  file: SofaFile,
  { measurements, receivers, emitters }: SofaLayout,
  sampleRate: number,
): Float64Array {
  const delays = new Float64Array(receivers * measurements * emitters);
  const variable = file.variable("Data.Delay");
  if (!variable) return delays;
  const stored = variable.readFloat64();
  // Some writers give an unused Data.Delay any shape, or leave it unwritten.
  if (stored.every((delay) => delay === 0 || !Number.isFinite(delay))) return delays;
  const [rows, columns, layers = 1] = variable.shape.length < 2 ? [1, variable.size] : variable.shape;
  // Where the sources lie along one axis alone, their delays may lie along the other.
  const isCrossed = rows === emitters && layers === measurements && Math.min(rows, layers) === 1;
  const fits =
    (columns === 1 || columns === receivers) &&
    (isCrossed || ((rows === 1 || rows === measurements) && (layers === 1 || layers === emitters)));
  if (variable.size !== rows * columns * layers || !fits) {
    const tail = emitters > 1 ? `${receivers},${emitters}` : receivers;
    throw new EarfieldError(
      `${file.name}: Data.Delay has the shape [${variable.shape}], but must be [1,${tail}] or [${measurements},${tail}]. Export the file again.`,
    );
  }
  fillGaps(stored, columns, layers);
  if (!stored.every((delay) => Math.abs(delay) <= MAX_DELAY_SECONDS * sampleRate)) {
    throw new EarfieldError(
      `${file.name}: Data.Delay holds NaN, or more than ${MAX_DELAY_SECONDS} s. Give each delay in samples.`,
    );
  }
  return delays.map((_, index) => {
    const source = Math.floor(index / receivers);
    const row = (isCrossed ? source : Math.floor(source / emitters)) % rows;
    return stored[(row * columns + (index % columns)) * layers + (source % layers)];
  });
}

/** [measurement][emitter][receiver][tap or frequency], from any layout. */
export function readResponses({ data, type, receivers, emitters, length }: SofaLayout): Float32Array {
  const responses = data.readFloat32();
  if (emitters === 1) return responses;
  const [emitterStride, tapStride] = type === "FIRE" ? [length, 1] : [1, emitters];
  const stored = new Float32Array(receivers * emitters * length);
  for (let start = 0; start < responses.length; start += stored.length) {
    stored.set(responses.subarray(start, start + stored.length));
    for (let path = 0; path < receivers * emitters; path++) {
      const from = (path % receivers) * emitters * length + Math.floor(path / receivers) * emitterStride;
      for (let tap = 0; tap < length; tap++)
        responses[start + path * length + tap] = stored[from + tap * tapStride];
    }
  }
  return responses;
}

/** Every response and its delay, both [measurement][emitter][receiver]. */
export function readPaths(
  file: SofaFile,
  layout: SofaLayout,
): { sampleRate: number; responses: Float32Array[]; delaysSamples: Float64Array } {
  const { length } = layout;
  const sampleRate = readSampleRate(file);
  const samples = readResponses(layout);
  const delaysSamples = readDelays(file, layout, sampleRate);
  const responses = Array.from(delaysSamples, (_, path) =>
    samples.subarray(path * length, (path + 1) * length),
  );
  return { sampleRate, responses, delaysSamples };
}
