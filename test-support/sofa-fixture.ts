import type { Dtype, GuessableDataTypes } from "h5wasm";

export interface FixtureVariable {
  data: GuessableDataTypes;
  shape: number[];
  dtype?: Dtype;
  attributes?: Record<string, string | string[]>;
  chunks?: number[];
  compression?: number;
}

export const FIXTURE_TAPS = 8;
export const FIXTURE_AZIMUTHS_DEG = [0, 90, 180, 270];
/** [measurement][left, right]: the one non-zero tap of each response, which is its first. */
export const FIXTURE_GAINS = [0.5, 0.5, 1, 0.25, 0.375, 0.375, 0.25, 1];

export function points(type: "cartesian" | "spherical", rows: number[][]): FixtureVariable {
  const units = type === "cartesian" ? "metre" : "degree, degree, metre";
  return {
    data: Float64Array.from(rows.flat()),
    shape: [rows.length, 3],
    attributes: { Type: type, Units: units },
  };
}

/** A small SimpleFreeFieldHRIR file. `variables` replace the defaults; `undefined` leaves one out. */
export async function sofaFixture(
  variables: Record<string, FixtureVariable | undefined> = {},
  attributes: Record<string, string> = {},
): Promise<Uint8Array> {
  const h5wasm = await import("h5wasm");
  const { FS } = await h5wasm.ready;
  const responses = new Float64Array(FIXTURE_GAINS.length * FIXTURE_TAPS);
  for (const [index, gain] of FIXTURE_GAINS.entries()) responses[index * FIXTURE_TAPS] = gain;
  const all: Record<string, FixtureVariable | undefined> = {
    "Data.IR": { data: responses, shape: [4, 2, FIXTURE_TAPS] },
    "Data.SamplingRate": { data: Float64Array.of(48_000), shape: [1] },
    "Data.Delay": { data: new Float64Array(2), shape: [1, 2] },
    SourcePosition: points(
      "spherical",
      FIXTURE_AZIMUTHS_DEG.map((azimuth) => [azimuth, 0, 2]),
    ),
    ListenerPosition: points("cartesian", [[0, 0, 0]]),
    ListenerView: points("cartesian", [[1, 0, 0]]),
    ...variables,
  };

  const path = "/fixture.sofa";
  const file = new h5wasm.File(path, "w");
  const globals = {
    Conventions: "SOFA",
    SOFAConventions: "SimpleFreeFieldHRIR",
    DataType: "FIR",
    ...attributes,
  };
  for (const [name, value] of Object.entries(globals)) file.create_attribute(name, value);
  for (const [name, variable] of Object.entries(all)) {
    if (!variable) continue;
    const dataset = file.create_dataset({ name, ...variable });
    for (const [key, value] of Object.entries(variable.attributes ?? {}))
      dataset.create_attribute(key, value);
  }
  file.close();
  const bytes = FS.readFile(path);
  FS.unlink(path);
  return bytes;
}
