import type { HrirSet } from "../acoustics/hrir-set.ts";
import { EarfieldError } from "../errors.ts";
import { LATE_AFTER_MS, lateEnergyDb, nearEarAdvantageDb, responseEnergies } from "./sofa/sofa-checks.ts";
import { type SofaFile, withSofaFile } from "./sofa/sofa-file.ts";
import { readSourcePositions } from "./sofa/sofa-geometry.ts";
import { findLayout, RoomAsHeadError, readResponses, type SofaLayout } from "./sofa/sofa-layout.ts";
import { responsesFromSpectra, type SampledResponses } from "./sofa/sofa-spectra.ts";

export interface SofaHead {
  hrirs: HrirSet;
  warnings: string[];
}

export interface SofaOptions {
  /** What to call the head in figures and messages. */
  name: string;
  /** Negates every azimuth. */
  mirror?: boolean;
  /** The path as a rig would give it, so that a warning can quote a cure that is ready to paste. */
  path?: string;
}

const MIN_RATE_HZ = 8000;
const MAX_RATE_HZ = 768_000;
const MAX_DELAY_S = 10;
const MIRRORED_BELOW_DB = -2;
const ROOM_ABOVE_DB = -20;

/** Reads a measured head from a SOFA (AES69) file. */
export function readSofa(bytes: Uint8Array, options: SofaOptions): Promise<SofaHead> {
  return withSofaFile(bytes, options.name, (file) => readHead(file, options));
}

/** The first receiver is the left ear whatever ReceiverPosition says: many public files label it wrongly. */
export function readHead(file: SofaFile, options: SofaOptions): SofaHead {
  const layout = findLayout(file);
  const warnings: string[] = [];
  const sampled: SampledResponses =
    layout.type === "TF"
      ? responsesFromSpectra(file, layout.data, warnings)
      : { sampleRate: readSampleRate(file), tapCount: layout.length, responses: readResponses(layout) };
  const positions = readSourcePositions(file, layout, warnings);
  if (options.mirror) for (let y = 1; y < positions.length; y += 3) positions[y] = -positions[y];
  const delaysSamples = readDelays(file, layout, sampled.sampleRate);
  const hrirs: HrirSet = { name: file.name, ...sampled, positions, delaysSamples };
  return { hrirs, warnings: [...warnings, ...checkResponses(hrirs, options)] };
}

export function readSampleRate(file: SofaFile): number {
  const rates = file.variable("Data.SamplingRate")?.readFloat64() ?? [];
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
  if (!variable || variable.size === 0) return delays;
  const [rows, columns, layers = 1] = variable.shape.length < 2 ? [1, variable.size] : variable.shape;
  const fits =
    (rows === 1 || rows === measurements) &&
    (columns === 1 || columns === receivers) &&
    (layers === 1 || layers === emitters);
  if (variable.size !== rows * columns * layers || !fits) {
    const tail = emitters > 1 ? `${receivers},${emitters}` : receivers;
    // Some writers give an unused Data.Delay any shape.
    if (variable.readFloat64().every((delay) => delay === 0)) return delays;
    throw new EarfieldError(
      `${file.name}: Data.Delay has the shape [${variable.shape}], but must be [1,${tail}] or [${measurements},${tail}]. Export the file again.`,
    );
  }
  const stored = variable.readFloat64();
  if (!stored.every((delay) => Math.abs(delay) <= MAX_DELAY_S * sampleRate)) {
    throw new EarfieldError(
      `${file.name}: Data.Delay holds NaN, or more than ${MAX_DELAY_S} s. Give each delay in samples.`,
    );
  }
  return delays.map((_, index) => {
    const source = Math.floor(index / receivers);
    const row = Math.floor(source / emitters) % rows;
    return stored[(row * columns + (index % columns)) * layers + (source % layers)];
  });
}

/** Throws if the responses cannot be a head in a free field, and returns warnings if they look odd. */
function checkResponses(hrirs: HrirSet, { name, mirror, path = "…" }: SofaOptions): string[] {
  const energies = responseEnergies(hrirs);
  const broken = energies.findIndex((energy) => !Number.isFinite(energy));
  if (broken >= 0) {
    throw new EarfieldError(
      `${name} holds NaN or infinite samples, first in measurement ${(broken >> 1) + 1}. Remove those measurements, or export the file again.`,
    );
  }
  if (energies.every((energy) => energy === 0)) {
    throw new EarfieldError(
      `${name} holds only silence: every sample is zero. Use a file with measurements in it.`,
    );
  }
  for (const [ear, side] of ["left", "right"].entries()) {
    if (energies.every((energy, index) => index % 2 !== ear || energy === 0)) {
      throw new EarfieldError(`${name} holds only silence for the ${side} ear. Use a file with both ears.`);
    }
  }
  const lateDb = lateEnergyDb(hrirs, energies);
  if (lateDb > ROOM_ABOVE_DB) {
    const percent = (100 * 10 ** (lateDb / 10)).toFixed(0);
    throw new RoomAsHeadError(
      name,
      `${percent}% of the energy comes over ${LATE_AFTER_MS} ms after the peak`,
    );
  }

  const warnings: string[] = [];
  const silent = energies.filter((energy) => energy === 0).length;
  if (silent > 0) {
    warnings.push(
      `${silent} of the ${energies.length} responses in ${name} are silent, so speakers in those directions cannot be controlled. Remove those measurements from the file.`,
    );
  }
  const advantageDb = nearEarAdvantageDb(hrirs, energies);
  if (advantageDb < MIRRORED_BELOW_DB) {
    const symptom = `sources at the side are ${(-advantageDb).toFixed(0)} dB louder in the far ear`;
    warnings.push(
      mirror
        ? `${name} is the wrong way round once mirrored: ${symptom}. Remove "mirror": true from its head.`
        : `${name} seems to have mirrored azimuths (clockwise, where SOFA's run anticlockwise): ${symptom}. Correct it with "head": { "model": "sofa", "file": ${JSON.stringify(path)}, "mirror": true }.`,
    );
  }
  return warnings;
}
