import { expect, it } from "vitest";
import { FIXTURE_AZIMUTHS_DEG, points, sofaFixture } from "../../../test-support/sofa-fixture.ts";
import { readSofa } from "../sofa.ts";

const read = async (variables, attributes = {}) =>
  readSofa(await sofaFixture(variables, attributes), { name: "head.sofa" });
const table = (shape, values) => ({ shape, data: Float64Array.from(values) });
const NAN = Number.NaN;
const OPTIONAL =
  "ListenerPosition ListenerView ListenerUp ListenerRotation SourceView SourceUp EmitterPosition ReceiverPosition ReceiverView Data.Delay RoomVolume".split(
    " ",
  );

it.each([
  ["NaN", Float64Array.of(NAN, NAN, NAN), {}],
  ["netCDF's fill for doubles", new Float64Array(3).fill(9.969209968386869e36), {}],
  ["its fill for floats", new Float32Array(3).fill(9.96921e36), {}],
  ["its fill for integers", new Int32Array(3).fill(-2147483647), {}],
  ["a declared fill", new Float64Array(3).fill(-9999), { _FillValue: Float64Array.of(-9999) }],
])("a variable that holds only %s is as good as absent", async (_, data, attributes) => {
  // With emitters, the source's axes and EmitterPosition are read too.
  for (const DataType of ["FIR", "FIR-E"]) {
    const plain = await read({}, { DataType });
    for (const name of OPTIONAL)
      expect(await read({ [name]: { data, shape: [1, 3], attributes } }, { DataType }), name).toEqual(plain);
  }
});

const ring = (radii) =>
  points(
    "spherical",
    FIXTURE_AZIMUTHS_DEG.map((azimuth, at) => [azimuth, 0, radii[at]]),
  );
const eachRow = (row) => points("cartesian", [row, [NAN, NAN, NAN], row, row]);

it.each([
  ["ListenerPosition", points("cartesian", [[0, NAN, 0]]), undefined],
  ["ListenerPosition", eachRow([0.1, 0, 0]), points("cartesian", [[0.1, 0, 0]])],
  ["ListenerView", eachRow([0, 1, 0]), points("cartesian", [[0, 1, 0]])],
  ["ListenerView", points("spherical", [[90, 0, NAN]]), points("spherical", [[90, 0, 1]])],
  ["ListenerUp", points("cartesian", [[0, 1, NAN]]), undefined],
  ["Data.Delay", table([4, 2], [3, 5, NAN, NAN, 3, 5, 3, 5]), table([1, 2], [3, 5])],
  ["Data.SamplingRate", table([4], [NAN, 44_100, NAN, NAN]), table([1], [44_100])],
  ["SourcePosition", ring([2, NAN, 2, 2]), ring([2, 2, 2, 2])],
  ["SourcePosition", ring([NAN, NAN, NAN, NAN]), ring([0, 0, 0, 0])],
])("a gap in %s is filled where the rest leave no doubt (%#)", async (name, gapped, whole) => {
  expect(await read({ [name]: gapped })).toEqual(await read({ [name]: whole }));
});

it.each([
  [
    /SourcePosition holds NaN/,
    {
      SourcePosition: points(
        "spherical",
        FIXTURE_AZIMUTHS_DEG.map((azimuth) => [azimuth, azimuth ? 0 : NAN, 2]),
      ),
    },
  ],
  [
    /SourcePosition holds NaN/,
    { SourcePosition: ring([NAN, NAN, NAN, NAN]), ListenerPosition: points("cartesian", [[0, 0, 1]]) },
  ],
  [
    /ListenerView holds NaN/,
    {
      ListenerView: points(
        "spherical",
        [0, 10, NAN, 30].map((azimuth) => [azimuth, 0, 1]),
      ),
    },
  ],
  [/Data.Delay holds NaN/, { "Data.Delay": table([4, 2], [3, 3, 0, 20, NAN, 3, 20, 0]) }],
  [/Data.Delay holds NaN/, { "Data.Delay": table([1, 2], [12, NAN]) }],
  [/Set Data.SamplingRate/, { "Data.SamplingRate": table([1], [NAN]) }],
])("a gap that matters is refused: %s", (message, variables) =>
  expect(read(variables)).rejects.toThrow(message),
);
