import { describe, expect, it } from "vitest";
import { solveCup } from "./cup.ts";
import { cupJob, keyOf } from "./solver-job.ts";
import { decaySeconds, wallAdmittance } from "./wall-losses.ts";

const [DENSITY, SPEED, VISCOSITY, CONDUCTIVITY, HEAT_CAPACITY] = [1.204, 343, 1.81e-5, 0.0257, 1005];
const RADIUS = 0.06;
const hemisphere = (reflection: number, cupRadius = RADIUS) => ({
  drivers: [{ polar: 50, angle: 0 }],
  cupRadius,
  rimHeight: 0,
  driverRadius: 0.005,
  reflection,
});

/** Volume velocity over pressure, in m³/(s·Pa): a slit of 0.1 mm under a cushion 15 mm wide, and the boundary layers. */
function bareConductance(omega: number, radius: number): number {
  const slitArea = 2 * Math.PI * radius * 1e-4;
  const resistance = (12 * VISCOSITY * 0.015) / (slitArea * 1e-8);
  const reactance = (1.2 * omega * DENSITY * 0.015) / slitArea;
  const viscous = Math.sqrt((2 * VISCOSITY) / (DENSITY * omega));
  const thermal = Math.sqrt((2 * CONDUCTIVITY) / (DENSITY * HEAT_CAPACITY * omega));
  const layers = ((Math.PI * radius ** 2 * omega) / (DENSITY * SPEED ** 2)) * (viscous / 2 + 0.4 * thermal);
  return resistance / (resistance ** 2 + reactance ** 2) + layers;
}

/** 1/p at the centre, where only the radial modes are heard. */
function inverseAtCentre(cup: ReturnType<typeof hemisphere>, wavenumber: number): number[] {
  const [re, im] = solveCup(cup, [[0, 0, 0]], wavenumber);
  return [re / (re ** 2 + im ** 2), -im / (re ** 2 + im ** 2)];
}

/** Near a resonance, 1/p is a straight line in k, which meets 0 at the pole. */
function poleNear(cup: ReturnType<typeof hemisphere>, wavenumber: number): number[] {
  const step = 0.002 * wavenumber;
  const [below, above] = [-step, step].map((offset) => inverseAtCentre(cup, wavenumber + offset));
  const [re, im] = [0, 1].map((part) => (above[part] - below[part]) / (2 * step));
  const [x, y] = inverseAtCentre(cup, wavenumber);
  return [wavenumber - (x * re + y * im) / (re ** 2 + im ** 2), (x * im - y * re) / (re ** 2 + im ** 2)];
}

describe("a bare, rigid cup", () => {
  it.each([
    [5, 0.06],
    [5, 0.02],
    [20, 0.04],
    [80, 0.06],
  ])("is a compliance with a leak at %d Hz", (hertz, radius) => {
    const omega = 2 * Math.PI * hertz;
    const compliance = ((2 / 3) * Math.PI * radius ** 3) / (DENSITY * SPEED ** 2);
    // p = Q/(conductance + jωC), and a unit source has jωρ·Q = 4π.
    const scale = (omega * DENSITY) / (4 * Math.PI);
    const [re, im] = inverseAtCentre(hemisphere(1, radius), omega / SPEED);
    expect(Math.abs(re / (-scale * omega * compliance) - 1)).toBeLessThan(0.01);
    expect(Math.abs(im / (scale * bareConductance(omega, radius)) - 1)).toBeLessThan(0.01);
  });

  it("has the Q that its losses give the first radial mode", () => {
    // tan ka = ka, and Q = ka / (2·admittance).
    const ka = 4.493409458;
    const admittance =
      (DENSITY * SPEED * bareConductance((ka * SPEED) / RADIUS, RADIUS)) / (2 * Math.PI * RADIUS ** 2);
    const [re, im] = poleNear(hemisphere(1), ka / RADIUS);
    expect(Math.abs((re * RADIUS) / ka - 1)).toBeLessThan(0.001);
    expect(Math.abs(re / (2 * im) / (ka / (2 * admittance)) - 1)).toBeLessThan(0.05);
  });

  it("is not taken from a table that was solved without losses", () => {
    const [lined, bare] = [0.9, 1].map((reflection) =>
      JSON.parse(keyOf(cupJob(hemisphere(reflection), [], [1, 200]))),
    );
    expect([lined.length, bare.length]).toEqual([2, 4]);
  });
});

it("leaves a lining's admittance as it is", () => {
  for (const cupRadius of [0.02, 0.12])
    for (const wavenumber of [0.09, 20, 440])
      expect(wallAdmittance(hemisphere(0.98, cupRadius), wavenumber)).toBe((1 - 0.98) / (1 + 0.98));
});

it("estimates a lined cup's decay within a factor of two", () => {
  const [, im] = poleNear(hemisphere(0.95), 4.493409458 / RADIUS);
  const ratio = decaySeconds(hemisphere(0.95), SPEED) * im * SPEED;
  expect(ratio).toBeGreaterThan(0.5);
  expect(ratio).toBeLessThan(2);
});
