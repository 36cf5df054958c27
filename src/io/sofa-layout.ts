import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { SofaFile, SofaVariable } from "./sofa-file.ts";

/** How a file arranges its data. Each emitter of each measurement is one source, in that order. */
export interface SofaLayout {
  data: SofaVariable;
  /** FIR and TF are [M,R,N], FIRE is [M,R,E,N], and FIR-E is [M,R,N,E]. */
  type: "FIR" | "TF" | "FIRE" | "FIR-E";
  measurements: number;
  emitters: number;
  /** Taps, or frequencies. */
  length: number;
}

/** Judges the file by its labels and shapes alone, before any array is inflated. */
export function findLayout(file: SofaFile): SofaLayout {
  const convention = file.attribute("SOFAConventions");
  const refuse = (contents: string): EarfieldError =>
    new EarfieldError(
      `${file.name} holds ${contents}${convention && ` (${convention})`}. Use a file of free-field head-related responses, such as SimpleFreeFieldHRIR.`,
    );

  if (/headphone/i.test(convention)) throw refuse("headphone responses, not a head in a free field");
  if (/SRIR|DRIR|room/i.test(convention)) throw refuse("room responses, not a head in a free field");
  if (/directivity/i.test(convention)) throw refuse("the directivity of a source, not a head");
  if (/harmonic/i.test(file.variable("EmitterPosition")?.attribute("Type") ?? "")) {
    throw refuse("spherical harmonics, not responses by direction");
  }
  const data = file.variable("Data.IR") ?? file.variable("Data.Real");
  if (!data) {
    if (file.variable("Data.SOS")) throw refuse("second-order filter sections, not impulse responses");
    throw refuse("HDF5 data with no Data.IR");
  }
  if (data.size === 0) throw refuse("no measurements");
  const isSpectra = data.name === "Data.Real";
  const [measurements, receivers, third, fourth = 1] = data.shape;
  if (data.size !== measurements * receivers * third * (isSpectra ? 1 : fourth)) {
    const [contents, axis] = isSpectra ? ["spectra", "frequencies"] : ["responses", "taps"];
    throw refuse(`${contents} of shape [${data.shape}], not [measurements, ears, ${axis}]`);
  }
  if (receivers !== 2) throw refuse(`${receivers} receiver${receivers === 1 ? "" : "s"}, not two ears`);

  const label = file.attribute("DataType").toUpperCase();
  let type: SofaLayout["type"] = "FIR";
  if (isSpectra) type = "TF";
  else if (label === "FIRE" && data.shape.length > 3) type = "FIRE";
  // MATLAB drops a last axis of length one.
  else if (label === "FIR-E" || label === "FIRE") type = "FIR-E";
  else if (fourth > 1) throw refuse(`responses of shape [${data.shape}] that are neither FIRE nor FIR-E`);
  const [emitters, length] = type === "FIRE" ? [third, fourth] : [fourth, third];
  if (/BRIR/i.test(convention) && type !== "FIRE" && type !== "FIR-E") {
    throw refuse("room responses, not a head in a free field");
  }

  const sources = measurements * emitters;
  // Each frequency becomes two taps.
  const samples = data.size * (isSpectra ? 2 : 1);
  if (sources > LIMITS.maxSofaMeasurements || samples > LIMITS.maxSofaSamples) {
    throw new EarfieldError(
      `${file.name} is too large: it holds ${sources} measurements and ${samples} samples${/BRIR/i.test(convention) ? " of room responses" : ""}, and the limits are ${LIMITS.maxSofaMeasurements} and ${LIMITS.maxSofaSamples}. Use a set with fewer directions or shorter responses.`,
    );
  }
  return { data, type, measurements, emitters, length };
}

/** [measurement][emitter][left, right][tap], from any layout in time. */
export function readResponses({ data, type, emitters, length }: SofaLayout): Float32Array {
  const responses = data.readFloat32();
  if (emitters === 1) return responses;
  const [emitterStride, tapStride] = type === "FIRE" ? [length, 1] : [1, emitters];
  const stored = new Float32Array(2 * emitters * length);
  for (let start = 0; start < responses.length; start += stored.length) {
    stored.set(responses.subarray(start, start + stored.length));
    for (let path = 0; path < 2 * emitters; path++) {
      const from = (path & 1) * emitters * length + (path >> 1) * emitterStride;
      for (let tap = 0; tap < length; tap++)
        responses[start + path * length + tap] = stored[from + tap * tapStride];
    }
  }
  return responses;
}
