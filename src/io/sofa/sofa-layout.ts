import { EarfieldError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { SofaFile, SofaVariable } from "./sofa-file.ts";

/** How a file arranges its data. Each emitter of each measurement is one source, in that order. */
export interface SofaLayout {
  data: SofaVariable;
  /** FIR is [M,R,N], FIRE is [M,R,E,N], FIR-E is [M,R,N,E], and TF is as FIR or FIR-E. */
  type: "FIR" | "TF" | "FIRE" | "FIR-E";
  measurements: number;
  receivers: number;
  emitters: number;
  /** Taps, or frequencies. */
  length: number;
}

/** The global attribute that versions what earfield means by the contents of its own files. */
export const MEASUREMENT_FORMAT = { attribute: "EarfieldMeasurementVersion", version: "1" } as const;

/** Makes the error for a file that holds `contents`, with the cure that suits its reader. */
export type Refusal = (contents: string) => EarfieldError;

export function checkSofaSize(name: string, sources: number, samples: number, convention = ""): void {
  if (sources <= LIMITS.maxSofaMeasurements && samples <= LIMITS.maxSofaSamples) return;
  throw new EarfieldError(
    `${name} is too large: it holds ${sources} measurements and ${samples} samples${/BRIR/i.test(convention) ? " of room responses" : ""}, and the limits are ${LIMITS.maxSofaMeasurements} and ${LIMITS.maxSofaSamples}. Use a set with fewer directions or shorter responses.`,
  );
}

/** `fourAxes` is how to read responses with emitters whose DataType does not say. */
export function layoutOf(file: SofaFile, refuse: Refusal, fourAxes?: "FIR-E"): SofaLayout {
  const convention = file.attribute("SOFAConventions");
  const version = file.attribute(MEASUREMENT_FORMAT.attribute);
  if (version && version !== MEASUREMENT_FORMAT.version) {
    throw new EarfieldError(
      `${file.name} was measured with a newer earfield, in format ${version}. Update earfield.`,
    );
  }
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
  if (data.size !== measurements * receivers * third * fourth) {
    const [contents, axis] = isSpectra ? ["spectra", "frequencies"] : ["responses", "taps"];
    throw refuse(`${contents} of shape [${data.shape}], not [measurements, ears, ${axis}]`);
  }

  const label = file.attribute("DataType").toUpperCase();
  let type: SofaLayout["type"] = "FIR";
  if (isSpectra) type = "TF";
  else if (label === "FIRE" && data.shape.length > 3) type = "FIRE";
  // MATLAB drops a last axis of length one.
  else if (label === "FIR-E" || label === "FIRE") type = "FIR-E";
  else if (fourth > 1 && fourAxes) type = fourAxes;
  else if (fourth > 1) throw refuse(`responses of shape [${data.shape}] that are neither FIRE nor FIR-E`);
  const [emitters, length] = type === "FIRE" ? [third, fourth] : [fourth, third];

  // Each frequency becomes two taps.
  checkSofaSize(file.name, measurements * emitters, data.size * (isSpectra ? 2 : 1), convention);
  return { data, type, measurements, receivers, emitters, length };
}
