import { EarfieldError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { SofaFile, SofaVariable } from "./sofa-file.ts";
import { MEASUREMENT_FORMAT } from "./sofa-write.ts";

/** How a file arranges its data. Each emitter of each measurement is one source, in that order. */
export interface SofaLayout {
  data: SofaVariable;
  /** FIR and TF are [M,R,N], FIRE is [M,R,E,N], and FIR-E is [M,R,N,E]. */
  type: "FIR" | "TF" | "FIRE" | "FIR-E";
  measurements: number;
  receivers: number;
  emitters: number;
  /** Taps, or frequencies. */
  length: number;
}

type Refusal = (contents: string) => EarfieldError;

const refusalFor =
  (file: SofaFile, cure: string): Refusal =>
  (contents) => {
    const convention = file.attribute("SOFAConventions");
    return new EarfieldError(`${file.name} holds ${contents}${convention && ` (${convention})`}. ${cure}`);
  };

/** The file is sound, but belongs in a rig's `measured`. */
export class RoomAsHeadError extends EarfieldError {
  constructor(file: string, evidence: string) {
    super(
      `${file} holds room responses, not a head in a free field (${evidence}). Name it as the rig's "measured", or give "head" an anechoic set.`,
    );
  }
}

/** A head's layout. The file is judged by its labels and shapes alone, before any array is inflated. */
export function findLayout(file: SofaFile): SofaLayout {
  const convention = file.attribute("SOFAConventions");
  const refuse = refusalFor(
    file,
    "Use a file of free-field head-related responses, such as SimpleFreeFieldHRIR.",
  );
  const asRoom = (): EarfieldError => new RoomAsHeadError(file.name, convention);
  if (file.attribute(MEASUREMENT_FORMAT.attribute))
    throw new RoomAsHeadError(file.name, "measured by earfield");
  if (/headphone/i.test(convention)) throw refuse("headphone responses, not a head in a free field");
  if (/SRIR|DRIR|room/i.test(convention)) throw asRoom();
  const layout = layoutOf(file, refuse);
  const { receivers, type } = layout;
  if (receivers !== 2) throw refuse(`${receivers} receiver${receivers === 1 ? "" : "s"}, not two ears`);
  if (/BRIR/i.test(convention) && type !== "FIRE" && type !== "FIR-E") throw asRoom();
  return layout;
}

/** The same for responses from speakers to any number of microphones, in a room or not. */
export function findRoomLayout(file: SofaFile): SofaLayout {
  const refuse = refusalFor(
    file,
    "Use impulse responses from the speakers to the ears, as earfield measure writes.",
  );
  if (/headphone/i.test(file.attribute("SOFAConventions"))) throw refuse("headphone responses");
  const layout = layoutOf(file, refuse);
  if (layout.type === "TF") throw refuse("spectra");
  return layout;
}

/** The same for a headphone prototype. */
export function findPrototypeLayout(file: SofaFile): SofaLayout {
  const refuse = refusalFor(file, "Export impulse responses (GeneralFIR).");
  const layout = layoutOf(file, refuse, "FIR-E");
  if (layout.type === "TF") throw refuse("spectra");
  return layout;
}

export function checkSofaSize(name: string, sources: number, samples: number, convention = ""): void {
  if (sources <= LIMITS.maxSofaMeasurements && samples <= LIMITS.maxSofaSamples) return;
  throw new EarfieldError(
    `${name} is too large: it holds ${sources} measurements and ${samples} samples${/BRIR/i.test(convention) ? " of room responses" : ""}, and the limits are ${LIMITS.maxSofaMeasurements} and ${LIMITS.maxSofaSamples}. Use a set with fewer directions or shorter responses.`,
  );
}

/** `fourAxes` is how to read responses with emitters whose DataType does not say. */
function layoutOf(file: SofaFile, refuse: Refusal, fourAxes?: "FIR-E"): SofaLayout {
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
  if (data.size !== measurements * receivers * third * (isSpectra ? 1 : fourth)) {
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

/** [measurement][emitter][receiver][tap], from any layout in time. */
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
