import { describe, expect, it } from "vitest";
import { sofaFixture } from "../../../test-support/sofa-fixture.ts";
import { cupTransfer } from "../../acoustics/cups/headphone-acoustics.ts";
import { loadRig } from "../../load/load-rig.ts";
import { inverseRealFft } from "../../math/fft.ts";
import { applyDelay, fftGrid } from "../../math/frequency-grid.ts";
import { designFilters } from "../../runtime/design-filters.ts";
import { writeWav } from "../wav.ts";

const [DRIVERS, POINTS] = [5, 84];
const RIG = { headphones: { drivers: 5, earlessHead: "wide-patch", measured: "bench/prototype" } };
const simulated = (await loadRig("rise-5")).headphones;
const serving = (bytes) => ({ readFile: async () => bytes });
const sizeOf = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
const errorOf = (actual, exact) => sizeOf(exact.map((value, at) => value - actual[at])) / sizeOf(exact);

/** [driver][point]: the simulated cup as a recorder with its own gain and delay would give it. */
function recorded(sampleRate, delaySeconds = 0.00123) {
  const transfer = cupTransfer(simulated);
  const grid = fftGrid(sampleRate / 187.5, sampleRate);
  return Array.from({ length: DRIVERS * POINTS }, (_, channel) => {
    const spectrum = new Float64Array(2 * grid.frequenciesHz.length);
    spectrum.set(transfer.path(channel % POINTS, Math.floor(channel / POINTS)).subarray(2), 2);
    applyDelay(spectrum, grid, delaySeconds, 0.003);
    return Float32Array.from(inverseRealFft(spectrum));
  });
}

const sofaOf = (samples, shape, DataType = "FIR", delay = undefined) =>
  sofaFixture(
    { "Data.IR": { data: Float32Array.from(samples), shape }, "Data.Delay": delay },
    { SOFAConventions: "GeneralFIR", DataType },
  );

async function expectSimulated(bytes, tolerance, lastBin = 64) {
  const { headphones, warnings } = await loadRig(RIG, serving(bytes));
  for (let bin = 1; bin <= lastBin; bin++)
    expect(errorOf(headphones.plant[bin], simulated.plant[bin])).toBeLessThan(tolerance);
  expect(warnings).toEqual([]);
}

describe("a measured cup", () => {
  const channels = recorded(48_000);

  it.each([48_000, 96_000])(
    "gives the simulation's filters when it is the simulation at %d Hz",
    async (sampleRate) => {
      const theirs = await designFilters(
        RIG,
        serving(writeWav({ sampleRate, channels: recorded(sampleRate) })),
      );
      const [ours, expected] = [theirs, await designFilters("rise-5")].map(({ taps }) =>
        taps.flatMap((path) => [...path]),
      );
      expect(errorOf(ours, expected)).toBeLessThan(0.005);
    },
  );

  it("keeps what sets one driver apart", async () => {
    const weak = channels.map((samples, channel) =>
      samples.map((value) => (channel < POINTS ? value / 2 : value)),
    );
    const { plant } = (await loadRig(RIG, serving(writeWav({ sampleRate: 48_000, channels: weak }))))
      .headphones;
    const gainOf = (driver) => plant[10][2 * driver] / simulated.plant[10][2 * driver];
    expect(gainOf(0) / gainOf(1)).toBeCloseTo(0.5, 2);
  });

  it("loses a long delay and a late echo, and keeps the pressure that a closed cup holds", async () => {
    const long = recorded(48_000, 0.001).map((period) => {
      // The period lacks the step's constant slope, which is put back so that it starts and ends level.
      const drift = (period[200] - period[240]) / 40;
      const step = period.map((value, tap) => value + drift * tap - period[0]);
      const at = (tap) => (tap < 0 ? 0 : step[Math.min(tap, 255)]);
      return new Float32Array(2000).map((_, tap) => at(tap - 700) + 0.3 * at(tap - 1200));
    });
    await expectSimulated(writeWav({ sampleRate: 48_000, channels: long }), 0.1, 55);
  });

  it("is read from SOFA with drivers as measurements or as emitters", async () => {
    const taps = channels[0].length;
    const byPoint = Array.from({ length: POINTS }, (_, point) =>
      Array.from({ length: DRIVERS }, (_, driver) => [...channels[driver * POINTS + point]]),
    );
    const emittersLast = byPoint.flatMap((paths) =>
      paths[0].flatMap((_, tap) => paths.map((path) => path[tap])),
    );
    await expectSimulated(
      await sofaOf(
        channels.flatMap((path) => [...path]),
        [DRIVERS, POINTS, taps],
      ),
      0.005,
    );
    await expectSimulated(await sofaOf(byPoint.flat(2), [1, POINTS, DRIVERS, taps], "FIRE"), 0.005);
    await expectSimulated(await sofaOf(emittersLast, [1, POINTS, taps, DRIVERS], "FIR-E"), 0.005);
  });

  it("applies Data.Delay", async () => {
    const data = Float64Array.from(channels, (_, channel) => channel % 11);
    const early = channels.flatMap((path, channel) => [
      ...path.subarray(data[channel]),
      ...path.subarray(0, data[channel]),
    ]);
    await expectSimulated(
      await sofaOf(early, [DRIVERS, POINTS, 256], "FIR", { data, shape: [DRIVERS, POINTS] }),
      0.005,
    );
  });

  it("warns of channels in the wrong order", async () => {
    const swapped = channels.map(
      (_, channel) => channels[(channel % DRIVERS) * POINTS + Math.floor(channel / DRIVERS)],
    );
    const { warnings } = await loadRig(RIG, serving(writeWav({ sampleRate: 48_000, channels: swapped })));
    expect(warnings).toEqual([expect.stringContaining("Check the order")]);
  });

  it("refuses wrong counts, silence and NaN", async () => {
    const load = (bytes) => loadRig(RIG, serving(bytes));
    const wav = (paths) => writeWav({ sampleRate: 48_000, channels: paths });
    await expect(load(wav(channels.slice(1)))).rejects.toThrow(
      /419 channels.*5 drivers and 84 control points/,
    );
    await expect(load(await sofaFixture())).rejects.toThrow(/\[4,2,8\].*84 receivers/);
    await expect(load(wav(channels.map(() => new Float32Array(64))))).rejects.toThrow("only silence");
    await expect(
      load(
        await sofaOf(
          channels.map(() => Number.NaN),
          [DRIVERS, POINTS, 1],
        ),
      ),
    ).rejects.toThrow("NaN");
  });
});
