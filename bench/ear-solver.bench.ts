// The checks behind the ear test that are too slow for the unit tests.
import { readFileSync } from "node:fs";
import h5wasm, { type Dataset } from "h5wasm";
import { solveAxisymmetric } from "../src/acoustics/bem/axisymmetric.ts";
import { insidePointsOf, solveMesh } from "../src/acoustics/bem/mesh-solver.ts";
import { arcBands, lineBands, type Ring } from "../src/acoustics/bem/profile-curve.ts";
import { canalOnHead } from "../src/acoustics/cups/ear-on-head.ts";
import { seatEar } from "../src/acoustics/cups/ear-seat.ts";
import { EARLESS_HEAD } from "../src/acoustics/cups/earless-head.ts";
import { EAR_SOURCES } from "../src/analysis/scores/ear-score.ts";
import { facingOutward, trianglesOf } from "../src/geometry/mesh.ts";
import { fromSpherical, type Vector3 } from "../src/geometry/vector.ts";
import { mean, powerToDb } from "../src/math/scalar.ts";
import { TransferMatrix } from "../src/math/transfer-matrix.ts";
import { ballMesh, pointSourceField, relativeError } from "../test-support/meshes.ts";
import { hasSharedData, sharedPath } from "../test-support/shared-data.ts";

const wavenumberAt = (hertz: number): number => (2 * Math.PI * hertz) / 343;
const levelGaps = (a: ArrayLike<number>, b: ArrayLike<number>): number[] =>
  Array.from({ length: a.length / 2 }, (_, at) =>
    Math.abs(powerToDb((a[2 * at] ** 2 + a[2 * at + 1] ** 2) / (b[2 * at] ** 2 + b[2 * at + 1] ** 2))),
  );

/** A ball on the ear's axis is a body of revolution with the head, so the two can be solved together. */
function planeForHead(): void {
  const [ballRadius, ballHeight, band, turns] = [0.014, 0.016, 0.0015, 96];
  const { radius, patchDistance } = EARLESS_HEAD;
  const cup = { drivers: [], cupRadius: 0.06, rimHeight: 0.01, driverRadius: 0.005, reflection: 0 };
  const ear = seatEar(ballMesh(ballRadius, ballHeight, 0.0025), cup, 0.025);
  const edge = Math.acos(patchDistance / radius);
  const top = { radius: 0, z: patchDistance + ballHeight + ballRadius + 0.0007 };
  for (const hertz of [1000, 4000, 7000, 10_000]) {
    const wavenumber = wavenumberAt(hertz);
    const incident = (rings: Ring[]): TransferMatrix => {
      const means = new TransferMatrix(rings.length, EAR_SOURCES.length, 1);
      rings.forEach((ring, row) => {
        const points = Array.from(
          { length: turns },
          (_, turn): Vector3 => [
            ring.radius * Math.cos((2 * Math.PI * turn) / turns),
            ring.radius * Math.sin((2 * Math.PI * turn) / turns),
            ring.z,
          ],
        );
        EAR_SOURCES.forEach((source, column) => {
          pointSourceField(points, source, wavenumber).forEach((value, at) => {
            means.path(row, column)[at % 2] += value / turns;
          });
        });
      });
      return means;
    };
    const scattered = solveAxisymmetric({
      wavenumber,
      modes: 1,
      bands: [
        ...lineBands(
          { radius: 0, z: patchDistance },
          { radius: radius * Math.sin(edge), z: patchDistance },
          band,
        ),
        ...arcBands(radius, 0, [edge, Math.PI], 1, band),
        ...arcBands(ballRadius, patchDistance + ballHeight, [0, Math.PI], 1, band / 3),
      ],
      admittance: 0,
      hasFloor: false,
      insideRings: [0.013, 0.029, 0.047, 0.061].map((z) => ({ radius: 0.07 - z, z })),
      fieldRings: [top],
      incident,
    });
    const together = incident([top]).data.map((value, at) => value + scattered.data[at]);
    const gaps = levelGaps(canalOnHead(ear, EAR_SOURCES, wavenumber), together);
    console.log(`Ball on the head, ${hertz} Hz: the plane costs ${mean(gaps).toFixed(2)} dB on average`);
  }
}

async function againstMesh2Hrtf(): Promise<void> {
  const rowsOf = (name: string): [number, number, number][] =>
    readFileSync(sharedPath(`data/mesh/sphere_bem/${name}.txt`), "utf8")
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.trim().split(/\s+/).map(Number))
      .map(([, a, b, c]) => [a, b, c]);
  const triangles = trianglesOf(facingOutward({ vertices: rowsOf("Nodes"), faces: rowsOf("Elements") }));
  const { FS } = await h5wasm.ready;
  FS.writeFile("sphere.sofa", readFileSync(sharedPath("data/sofa-variants/mesh2hrtf_sphere_HRTF_4pt.sofa")));
  const file = new h5wasm.File("sphere.sofa", "r");
  /** Each [source][ear][100 Hz step] */
  const [real, imaginary] = ["Data.Real", "Data.Imag"].map(
    (name) => (file.get(name) as Dataset).value as Float64Array,
  );
  const insidePoints = insidePointsOf(triangles);
  const points = [...triangles.map(({ centre }) => centre), ...insidePoints];
  const sources = [0, 1, 2, 3];
  for (const hertz of [500, 2000, 4000, 6000]) {
    const wavenumber = wavenumberAt(hertz);
    const incident = sources.map((source) =>
      pointSourceField(points, fromSpherical(90 * source, 0), wavenumber),
    );
    const pressureOn = solveMesh({ wavenumber, triangles, hasFloor: false, insidePoints, incident });
    const ours = [2410, 2411].flatMap((triangle) => [...pressureOn([{ triangle, area: 1 }])]);
    // Theirs is for e^(−jωt), and is divided by the free field at the centre, 1 m away.
    const [cosine, sine] = [Math.cos(wavenumber), Math.sin(wavenumber)];
    const theirs = [0, 1].flatMap((ear) =>
      sources.flatMap((source) => {
        const at = 60 * (2 * source + ear) + hertz / 100 - 1;
        return [real[at] * cosine - imaginary[at] * sine, -imaginary[at] * cosine - real[at] * sine];
      }),
    );
    console.log(
      `Mesh2HRTF's sphere, ${hertz} Hz: ${(100 * relativeError(ours, theirs)).toFixed(2)}% apart, and at most ${Math.max(...levelGaps(ours, theirs)).toFixed(2)} dB`,
    );
  }
}

planeForHead();
if (hasSharedData) await againstMesh2Hrtf();
else console.log("Mesh2HRTF's sphere is skipped: its files are not here.");
