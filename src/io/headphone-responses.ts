import type { MeasuredCup } from "../acoustics/headphones/measured-cup.ts";
import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { readSampleRate } from "./sofa.ts";
import { looksLikeSofa, type SofaFile, withSofaFile } from "./sofa-file.ts";
import { readWav } from "./wav.ts";
import { looksLikeWav, memorySource, readWavHeader } from "./wav-header.ts";

const MAX_DELAY_SECONDS = 10;

interface Counts {
  drivers: number;
  points: number;
}

const needs = ({ drivers, points }: Counts): string =>
  `the cup has ${drivers} drivers and ${points} control points`;
const MATCH_THE_RIG = "Set headphones.drivers and headphones.controlPoints to what was measured.";

async function fromWav(bytes: Uint8Array, name: string, counts: Counts): Promise<MeasuredCup> {
  const { channels: count, frames } = await readWavHeader(memorySource(bytes), name);
  if (count !== counts.drivers * counts.points) {
    throw new EarfieldError(
      `${name} has ${count} channels, but ${needs(counts)}, which need ${counts.drivers * counts.points}: channel driver × ${counts.points} + point. ${MATCH_THE_RIG}`,
    );
  }
  if (count * frames > LIMITS.maxSofaSamples) {
    throw new EarfieldError(
      `${name} holds more than ${LIMITS.maxSofaSamples} samples. Shorten the responses.`,
    );
  }
  const { sampleRate, channels, warnings } = await readWav(bytes, name);
  return { name, sampleRate, responses: channels, delaysSamples: new Float64Array(count), warnings };
}

/** [driver][point], from Data.Delay as [measurement, receiver, emitter]. An axis of length one stands for all. */
function readDelays(file: SofaFile, { drivers, points }: Counts, sampleRate: number): Float64Array {
  const delays = new Float64Array(drivers * points);
  const variable = file.variable("Data.Delay");
  const stored = variable?.readFloat64();
  if (!variable || !stored || stored.every((delay) => delay === 0)) return delays;
  const [rows = 1, receivers = 1, emitters = 1] =
    variable.shape.length === 1 ? [1, variable.size] : variable.shape;
  const fits = [1, drivers].includes(rows * emitters) && [1, points].includes(receivers);
  if (!fits || !stored.every((delay) => Math.abs(delay) <= MAX_DELAY_SECONDS * sampleRate)) {
    throw new EarfieldError(
      `${file.name}: Data.Delay must hold at most ${MAX_DELAY_SECONDS} s, in samples, with the shape [1,${points}], [${drivers},${points}] or [1,${points},${drivers}]. Export the file again.`,
    );
  }
  return delays.map((_, path) => {
    const driver = Math.floor(path / points);
    return stored[((driver % rows) * receivers + (path % receivers)) * emitters + (driver % emitters)];
  });
}

function fromSofa(file: SofaFile, counts: Counts): MeasuredCup {
  const { name } = file;
  const { drivers, points } = counts;
  const data = file.variable("Data.IR");
  if (!data) throw new EarfieldError(`${name} has no Data.IR. Export impulse responses (GeneralFIR).`);
  // SOFA 1 puts the emitters before the taps, and SOFA 2 after them.
  const areEmittersFirst = data.shape.length === 4 && file.attribute("DataType") === "FIRE";
  const [measurements, receivers, third, fourth = 1] = data.shape;
  const [taps, emitters] = areEmittersFirst ? [fourth, third] : [third, fourth];
  const fits =
    receivers === points && measurements * emitters === drivers && Math.min(measurements, emitters) === 1;
  if (!fits || data.size !== drivers * points * taps) {
    throw new EarfieldError(
      `${name} holds responses of shape [${data.shape}], but ${needs(counts)}, which need ${points} receivers, and ${drivers} measurements or emitters. ${MATCH_THE_RIG}`,
    );
  }
  const sampleRate = readSampleRate(file);
  const samples = data.readFloat32();
  const [tapStride, emitterStride] = areEmittersFirst ? [1, taps] : [emitters, 1];
  const responses = Array.from({ length: drivers * points }, (_, path) => {
    const driver = Math.floor(path / points);
    const receiver = (driver % measurements) * points + (path % points);
    const first = receiver * emitters * taps + (driver % emitters) * emitterStride;
    if (tapStride === 1) return samples.subarray(first, first + taps);
    return new Float32Array(taps).map((_, tap) => samples[first + tap * tapStride]);
  });
  return { name, sampleRate, responses, delaysSamples: readDelays(file, counts, sampleRate), warnings: [] };
}

/** Reads a prototype's responses, from each driver of one cup to each control point, from SOFA or WAV. */
export async function readMeasuredCup(bytes: Uint8Array, path: string, counts: Counts): Promise<MeasuredCup> {
  const name = path.split(/[\\/]/).at(-1) ?? path;
  const isSofa = looksLikeSofa(bytes) || (!looksLikeWav(bytes) && /\.sofa$/i.test(name));
  const measured = isSofa
    ? await withSofaFile(bytes, name, (file) => fromSofa(file, counts))
    : await fromWav(bytes, name, counts);
  const { responses, warnings } = measured;
  const describe = (index: number): string =>
    `from drivers[${Math.floor(index / counts.points)}] to controlPoints[${index % counts.points}]`;
  const broken = responses.findIndex((response) => !response.every(Number.isFinite));
  if (broken >= 0) {
    throw new EarfieldError(
      `${name} holds NaN or infinite samples, first ${describe(broken)}. Measure it again.`,
    );
  }
  const silent = responses.flatMap((response, index) => (response.some(Boolean) ? [] : [index]));
  if (silent.length === responses.length)
    throw new EarfieldError(`${name} holds only silence. Measure it again.`);
  if (silent.length > 0) {
    warnings.push(
      `${silent.length} of the ${responses.length} responses in ${name} are silent, first ${describe(silent[0])}. Check that driver and microphone.`,
    );
  }
  return measured;
}
