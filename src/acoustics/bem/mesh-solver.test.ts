import { describe, expect, it } from "vitest";
import { closedFormPressure } from "../../../test-support/cap-series.ts";
import { ballMesh, pointSourceField, relativeError } from "../../../test-support/meshes.ts";
import { aboveFloor, insideOut, trianglesOf } from "../../geometry/mesh.ts";
import { scale, unit } from "../../geometry/vector.ts";
import { insidePointsOf, solveMesh } from "./mesh-solver.ts";

const RADIUS = 0.0875;
/** The flat faces straddle the true sphere. */
const sphere = (edge) => ballMesh(RADIUS + edge ** 2 / (8 * RADIUS), 0, edge);

describe("solveMesh", () => {
  it.each([
    ["an ordinary frequency", 1.5],
    ["the first irregular frequency", Math.PI],
    ["the second", 4.4934],
  ])(
    "is within one per cent of the rigid sphere's series at %s",
    (_, ka) => {
      // Half a sphere on the floor, with the source in the floor, is a whole sphere.
      const triangles = trianglesOf(aboveFloor(sphere(0.011))).filter(({ area }) => area > 1e-12);
      const insidePoints = insidePointsOf(triangles);
      const [source, wavenumber] = [[1, 0.3, 0], ka / RADIUS];
      const incident = [
        pointSourceField([...triangles.map(({ centre }) => centre), ...insidePoints], source, wavenumber),
      ];
      const pressureOn = solveMesh({ wavenumber, triangles, hasFloor: true, insidePoints, incident });
      const found = triangles.flatMap((_, triangle) => [...pressureOn([{ triangle, area: 1 }])]);
      // By reciprocity, a tiny cap at each triangle.
      const series = triangles.flatMap(({ centre }) =>
        closedFormPressure(
          { position: scale(unit(centre), RADIUS), baffle: { centre: [0, 0, 0], capHalfAngle: 0.1 } },
          source,
          (343 * wavenumber) / (2 * Math.PI),
        ),
      );
      expect(relativeError(found, series)).toBeLessThan(0.01);
    },
    30_000,
  );

  it("is within 1% of the field inside a pulsating, absorbing sphere", () => {
    const triangles = trianglesOf(insideOut(sphere(0.016)));
    const wall = triangles.map(({ area }, triangle) => ({ triangle, area }));
    const [ka, admittance] = [2, 0.6];
    const wavenumber = ka / RADIUS;
    const found = solveMesh({
      wavenumber,
      triangles,
      admittances: triangles.map(() => admittance),
      hasFloor: false,
      insidePoints: [],
      pistons: [wall],
    })(wall);
    // p = A·sin(kr)/kr, with ∂p/∂r + jk·admittance·p = 1/a² at the wall.
    const [re, im] = [1 / Math.tan(ka) - 1 / ka, admittance];
    const size = 1 / (wavenumber * RADIUS ** 2 * (re * re + im * im));
    expect(relativeError(found, [size * re, -size * im])).toBeLessThan(0.01);
  }, 30_000);
});
