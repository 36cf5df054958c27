import type { Dataset, File as Hdf5File } from "h5wasm";
import { EarfieldError } from "../../errors.ts";
import { ORIGIN, type Vector3 } from "../../geometry/vector.ts";
import { LIMITS } from "../../limits.ts";
import { MEASUREMENT_FORMAT } from "./sofa-layout.ts";
import { type StoredTakes, TAKES_FORMAT, takeVariables } from "./sofa-takes.ts";

export interface SofaMeasurement extends StoredTakes {
  title: string;
  sampleRate: number;
  /** [measurement][receiver], all of one length. */
  responses: Float32Array[][];
  /** One for each measurement, seen from a listener at the origin who faces +x. */
  sourcePositions: Vector3[];
  /** One for each receiver. */
  receiverPositions: Vector3[];
  comment?: string;
}

/** libmysofa loses an attribute that outgrows a heap block of 1 kB. */
const MAX_TEXT_BYTES = 900;
/** It also misreads a block that is filled to the brim. A title and comment this short leave room in the first. */
const SHORT_TEXT_BYTES = 250;
const GAP_BYTES = 8192;

/** SOFA's own I, C, R, E, N and M, and those of any takes. */
type Dimensions = Record<string, number>;

let filesWritten = 0;

function checkedDimensions(measurement: SofaMeasurement): Dimensions {
  const { responses, sourcePositions, receiverPositions, sampleRate } = measurement;
  const [M, R, N] = [sourcePositions.length, receiverPositions.length, responses[0]?.[0]?.length ?? 0];
  const refuse = (cause: string) => new EarfieldError(`The SOFA file cannot be written: ${cause}`);
  if (M * R * N === 0) throw refuse("there are no responses. Measure first.");
  const isWhole = (row: Float32Array[]) => row.length === R && row.every(({ length }) => length === N);
  if (responses.length !== M || !responses.every(isWhole)) {
    throw refuse(`${M} sources and ${R} receivers need ${M} × ${R} responses, all of one length.`);
  }
  if (M * R * N > LIMITS.maxSofaSamples || M > LIMITS.maxSofaMeasurements) {
    throw refuse(
      `${M} × ${R} × ${N} samples pass the limit of ${LIMITS.maxSofaSamples} samples or ${LIMITS.maxSofaMeasurements} measurements. Use fewer or shorter responses.`,
    );
  }
  const numbers = [sampleRate, ...sourcePositions.flat(), ...receiverPositions.flat()];
  const hasFiniteSamples = responses.flat().every((response) => response.every(Number.isFinite));
  if (!(sampleRate > 0 && numbers.every(Number.isFinite) && hasFiniteSamples)) {
    throw refuse("a sample, a position or the sample rate is not a usable number. Measure again.");
  }
  return { I: 1, C: 3, R, E: 1, N, M };
}

const utf8Of = (text: string): Uint8Array => new TextEncoder().encode(text);

/** The most whole characters that fit. `encodeInto` would do, but in Node 26 it can stop a character early. */
function cutToBytes(text: string, maxBytes: number): string {
  // A decoder that expects more holds back a character that was cut in two.
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(utf8Of(text).subarray(0, maxBytes), {
    stream: true,
  });
}

/** netCDF's own form of text, and the only one that libmysofa reads: UTF-8 bytes, typed as fixed-length ASCII. */
function writeText(owner: Hdf5File | Dataset, attributes: Record<string, string>, minBytes = 1): void {
  for (const [name, text] of Object.entries(attributes)) {
    const kept = cutToBytes(text, MAX_TEXT_BYTES);
    owner.create_attribute(name, kept, [], `A${Math.max(minBytes, utf8Of(kept).length)}`);
  }
}

function globalAttributes(): Record<string, string> {
  const now = new Date().toISOString().slice(0, 19).replace("T", " ");
  return {
    Conventions: "SOFA",
    Version: "2.1",
    SOFAConventions: "GeneralFIR",
    SOFAConventionsVersion: "1.0",
    APIName: "earfield",
    APIVersion: MEASUREMENT_FORMAT.version,
    [MEASUREMENT_FORMAT.attribute]: MEASUREMENT_FORMAT.version,
    AuthorContact: "",
    Organization: "",
    License: "No license provided, ask the author for permission",
    DataType: "FIR",
    RoomType: "reverberant",
    RoomDescription: "Not surveyed",
    DateCreated: now,
    DateModified: now,
  };
}

/** libmysofa follows no header past 32 MB. HDF5 fills this gap with those that would come after the samples. */
function leaveGap(file: Hdf5File): void {
  const owner = file.get("ListenerUp") as Dataset;
  owner.create_attribute("gap", new Uint8Array(GAP_BYTES));
  owner.delete_attribute("gap");
}

function writeContents(file: Hdf5File, measurement: SofaMeasurement, dimensions: Dimensions): void {
  const { title, comment = "" } = measurement;
  const isShort = utf8Of(title + comment).length <= SHORT_TEXT_BYTES;
  const extras = takeVariables(measurement, dimensions.M);
  writeText(file, globalAttributes());
  if (extras.length > 0) writeText(file, { [TAKES_FORMAT.attribute]: TAKES_FORMAT.version });
  // Longer texts are padded with NULs, so that each has a block of its own.
  writeText(file, { Title: title, Comment: comment }, isShort ? 1 : MAX_TEXT_BYTES);
  // A dimension is made when first needed, since libmysofa resolves none unless one is attached in the first 64 kB.
  const addDimension = (name: keyof Dimensions): void => {
    const size = dimensions[name];
    // netCDF knows a bare dimension by this very sentence, and libmysofa takes the size from its end.
    file
      .create_dataset({ name, data: new Float32Array(size), track_order: true })
      .make_scale(`This is a netCDF dimension but not a netCDF variable.${String(size).padStart(10)}`);
  };
  const variable = (name: string, axes: (keyof Dimensions)[], values: ArrayLike<number>, attributes = {}) => {
    for (const axis of axes) if (!file.keys().includes(axis)) addDimension(axis);
    const data = values instanceof Float64Array ? values : Float64Array.from(values);
    const shape = axes.map((axis) => dimensions[axis]);
    const dataset = file.create_dataset({ name, data, shape, track_order: true });
    for (const [index, axis] of axes.entries()) dataset.attach_scale(index, `/${axis}`);
    writeText(dataset, attributes);
  };
  const cartesian = { Type: "cartesian", Units: "metre" };
  variable("ListenerPosition", ["I", "C"], ORIGIN, cartesian);
  variable("ListenerView", ["I", "C"], [1, 0, 0], cartesian);
  variable("ListenerUp", ["I", "C"], [0, 0, 1]);
  variable("ReceiverPosition", ["R", "C", "I"], measurement.receiverPositions.flat(), cartesian);
  variable("SourcePosition", ["M", "C"], measurement.sourcePositions.flat(), cartesian);
  variable("EmitterPosition", ["E", "C", "I"], ORIGIN, cartesian);
  variable("Data.SamplingRate", ["I"], [measurement.sampleRate], { Units: "hertz" });
  variable("Data.Delay", ["I", "R"], new Float64Array(dimensions.R));

  // [measurement][receiver][tap]
  const samples = new Float64Array(dimensions.M * dimensions.R * dimensions.N);
  for (const [index, response] of measurement.responses.flat().entries()) {
    samples.set(response, index * dimensions.N);
  }
  addDimension("N");
  leaveGap(file);
  variable("Data.IR", ["M", "R", "N"], samples);
  for (const { name, axes, values } of extras) {
    Object.assign(dimensions, axes);
    variable(name, Object.keys(axes), values);
  }
}

/** Writes impulse responses as AES69 GeneralFIR. The title and the comment are cut at 900 bytes. */
export async function writeSofa(measurement: SofaMeasurement): Promise<Uint8Array> {
  const dimensions = checkedDimensions(measurement);
  const h5wasm = await import("h5wasm");
  const runtime = await h5wasm.ready;
  runtime.activate_throwing_error_handler();

  const path = `/earfield-written-${filesWritten++}.sofa`;
  // What netCDF-4 itself asks of HDF5. libmysofa reads neither the older layout nor the newer.
  const file = new h5wasm.File(path, "w", { track_order: true, libver: "v108" });
  try {
    try {
      writeContents(file, measurement, dimensions);
    } finally {
      file.close();
    }
    return runtime.FS.readFile(path);
  } finally {
    runtime.FS.unlink(path);
  }
}
