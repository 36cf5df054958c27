import { describe, expect, it } from "vitest";
import { tone, worstSplatterDb } from "../../../test-support/moving-head.ts";
import { cupTransfer, SOLVED_HZ } from "../../acoustics/cups/headphone-acoustics.ts";
import { TargetField } from "../../acoustics/cups/target-field.ts";
import { CENTRED_POSE } from "../../geometry/pose.ts";
import { fromSpherical, norm } from "../../geometry/vector.ts";
import { loadRig } from "../../load/load-rig.ts";
import { listGrid } from "../../math/frequency-grid.ts";
import { gainToDb, mean } from "../../math/scalar.ts";
import { createSpectrumSampler } from "../../math/spectrum-sampler.ts";
import { towardCup } from "../../rig/cup-geometry.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { Renderer } from "../../runtime/renderer.ts";
import { Designer } from "../designer.ts";
import { peakGain } from "../fir.ts";
import { SceneDesigner } from "../scenes/scene-designer.ts";

const energy = (taps) => taps.reduce((sum, tap) => sum + tap * tap, 0);
const filtersFor = (designer, position, pose = CENTRED_POSE) =>
  new SceneDesigner(designer, [{ position }]).design([pose]);

/** [ear][solved frequency]: the pressure near the canal through the finished filters, over the real source's. */
function reproduction({ headphones }, designer, position) {
  const plant = cupTransfer(headphones);
  const ranges = headphones.points.map(norm);
  const point = ranges.indexOf(Math.min(...ranges));
  const { taps, sampleRate } = filtersFor(designer, position);
  const sample = createSpectrumSampler(listGrid(SOLVED_HZ), sampleRate, taps[0].length);
  return [0, 1].map((ear) => {
    const wanted = new TargetField(headphones).at(towardCup(position, ear)).path(point, 0);
    const drives = taps.slice(ear * plant.columns, (ear + 1) * plant.columns).map(sample);
    return SOLVED_HZ.map((_, bin) => {
      let [re, im] = [0, 0];
      for (const [driver, drive] of drives.entries()) {
        const path = plant.path(point, driver);
        re += path[2 * bin] * drive[2 * bin] - path[2 * bin + 1] * drive[2 * bin + 1];
        im += path[2 * bin] * drive[2 * bin + 1] + path[2 * bin + 1] * drive[2 * bin];
      }
      return {
        levelDb:
          gainToDb(Math.hypot(re, im) / Math.hypot(wanted[2 * bin], wanted[2 * bin + 1])) -
          designer.headroomDb,
        phase: Math.atan2(im, re) - Math.atan2(wanted[2 * bin + 1], wanted[2 * bin]),
      };
    });
  });
}

describe("RISE filters", () => {
  it.each([44_100, 48_000, 96_000])(
    "keep level and interaural time at any direction and distance, at %i Hz",
    async (sampleRate) => {
      const loaded = await loadRig("rise-17", { sampleRate });
      const designer = new Designer(loaded);
      for (const position of [
        fromSpherical(41, 13, 1),
        fromSpherical(-118, -22, 0.3),
        fromSpherical(80, 50, 4),
      ]) {
        const [left, right] = reproduction(loaded, designer, position);
        for (const ear of [left, right])
          expect(mean(ear.slice(1, 38).map(({ levelDb }) => Math.abs(levelDb)))).toBeLessThan(0.5);
        expect(
          Math.abs(Math.sin(left[4].phase - right[4].phase)) / (2 * Math.PI * SOLVED_HZ[4]),
        ).toBeLessThan(12e-6);
      }
    },
  );

  it("keep their treble, on the drivers nearest the source", async () => {
    const loaded = await loadRig("rise-5");
    const designer = new Designer(loaded);
    const [left] = reproduction(loaded, designer, fromSpherical(20, 0));
    expect(Math.abs(mean(left.slice(44).map(({ levelDb }) => levelDb)))).toBeLessThan(3);
    const { taps } = filtersFor(designer, fromSpherical(0, 0));
    const at = (hertz) =>
      taps
        .slice(0, 5)
        .map((path) => Math.hypot(...createSpectrumSampler(listGrid([hertz]), 48_000, path.length)(path)));
    // Driver 1 is at the front of the rim.
    expect(at(16_000)[1]).toBeGreaterThan(5 * Math.max(...at(16_000).toSpliced(1, 1)));
    expect(at(18_000)[1] / at(12_000)[1]).toBeCloseTo(1, 1);
  });

  it("leave a source in the room as the head turns, and mirror the cups", async () => {
    const designer = new Designer(await loadRig("rise-9"));
    const turned = filtersFor(designer, fromSpherical(0, 10), { ...CENTRED_POSE, yaw: 40 }).taps;
    const mirrored = filtersFor(designer, fromSpherical(40, 10)).taps;
    for (const [driver, taps] of turned.entries()) {
      expect(energy(taps.map((tap, at) => tap - mirrored[(driver + 9) % 18][at]))).toBeLessThan(1e-9);
    }
  });

  it.each([
    ["rise-5", 10],
    ["rise-9", 18],
    ["rise-17", 34],
    ["rise-45", 90],
  ])("play stereo on %s at full scale, and bypass to one driver a side", async (preset, outputs) => {
    const designer = new Designer(await loadRig(preset));
    expect(designer.shape).toMatchObject({ inputs: 2, outputs });
    expect(peakGain(designer.design())).toBeCloseTo(0.99, 2);
    expect(designer.bypass().taps.filter((taps) => energy(taps) > 1e-20)).toHaveLength(2);
  });

  it("make no click as a source circles once a second", async () => {
    // Eight, so that the filters change at their slowest.
    const positionsAt = (seconds) => Array(8).fill(fromSpherical(360 * seconds, 0));
    const channels = positionsAt(0).map((position) => ({ position }));
    const renderer = new Renderer(new Designer(await loadRig("rise-9")), [], { channels, positionsAt });
    const outputs = Array.from({ length: 18 }, () => new Float32Array(72_000));
    renderer.process([tone(1000, 1.5)], outputs);
    expect(worstSplatterDb(outputs, 1000)).toBeLessThan(-60);
  });
});

it.each([
  [{ drivers: [{ polar: 40 }, { polar: 43 }] }, /drivers\[0\] and \[1\] overlap/],
  [{ drivers: 45, cupRadius: 0.04, driverRadius: 0.01 }, /overlap/],
  [{ drivers: 7 }, /drivers is 7\. Give 5, 9, 17, 45/],
  [{ drivers: [{ polar: 90 }], rimHeight: 0 }, /below the cup's floor/],
  [
    {
      controlPoints: [
        [0, 0, 0.02],
        [0.07, 0, 0.01],
      ],
    },
    /controlPoints\[1\] is outside the cup/,
  ],
  [{ controlPoints: [[0, 0]] }, /controlPoints\[0\] is \[0,0\]/],
  [{ controlPoints: "large-sparse", cupRadius: 0.04 }, /"large-sparse" lie outside/],
  [{ controlPoints: "small-spars" }, /Did you mean "small-sparse"/],
])("refuses the cup %j", (headphones, message) => {
  expect(() => parseRig({ headphones })).toThrow(message);
});
