import { describe, expect, it } from "vitest";
import { DESK_PRESETS, deskNames, readDesk } from "../../../test-support/desks.ts";
import { scoreInRoom } from "../../../test-support/rooms.ts";
import { columnMeans } from "../../../test-support/score.ts";
import { hasSharedData } from "../../../test-support/shared-data.ts";
import { CENTRED_POSE } from "../../geometry/pose.ts";
import { loadRig } from "../../load/load-rig.ts";
import { listGrid } from "../../math/frequency-grid.ts";
import { createSpectrumSampler } from "../../math/spectrum-sampler.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { toleranceOf } from "../../rig/tolerance.ts";
import { designFilters } from "../../runtime/design-filters.ts";
import { PathDesigner } from "../../runtime/path-designer.ts";
import { Scheduler } from "../../runtime/scheduler.ts";
import { createTracker } from "../../tracking/create-tracker.ts";
import { toPoseSample } from "../../tracking/head-follower.ts";
import { Designer } from "../designer.ts";

const gainAt = (hz, taps) => Math.hypot(...createSpectrumSampler(listGrid([hz]), 48_000, taps.length)(taps));
const crossOverDirect = ({ taps }, hz) => gainAt(hz, taps[1]) / gainAt(hz, taps[0]);
const pair = (azimuth, design) => ({
  speakers: [azimuth, -azimuth].map((side) => ({ azimuth: side })),
  listeners: [{ head: "sphere" }],
  design,
});

describe("a tolerance", () => {
  it.each([
    ["robust", 30],
    ["exact", 30],
    ["exact", 12],
  ])("scales the cancelling sound by the mean of its phase error (%s, ±%i°)", async (profile, azimuth) => {
    const design = { profile, beta: 1e-5, taps: 4096, maxGainDb: 40 };
    const [sure, unsure] = await Promise.all(
      [0, 0.03].map((toleranceMetres) => designFilters(pair(azimuth, { ...design, toleranceMetres }))),
    );
    for (const hz of [1000, 2000, 3000]) {
      // The mean of cos(phase error) over sideways steps, by the rectangle rule.
      let kept = 0;
      for (let z = -5; z <= 5; z += 0.01) {
        const pathMetres = 2 * Math.sin((azimuth * Math.PI) / 180) * 0.03 * z;
        kept +=
          (0.01 * Math.exp((-z * z) / 2) * Math.cos((2 * Math.PI * hz * pathMetres) / 343)) /
          Math.sqrt(2 * Math.PI);
      }
      expect(crossOverDirect(unsure, hz) / crossOverDirect(sure, hz)).toBeCloseTo(kept, 1);
    }
  });

  it("of 0 changes no tap", async () => {
    expect(await designFilters(pair(30, { toleranceMetres: 0 }))).toEqual(await designFilters(pair(30, {})));
  });

  it("shrinks with what is known, but not below the tracker's error", () => {
    const desk = parseRig("desktop");
    const tuned = parseRig({ ...desk, listeners: [{ tuning: {} }] });
    const measured = { ...desk, measured: "desk.sofa" };
    expect([desk, tuned, measured].map((rig) => toleranceOf(rig))).toEqual([0.04, 0.02, 0.004]);
    expect([desk, measured, parseRig("stereo")].map((rig) => toleranceOf(rig, 0, 0.01))).toEqual([
      0.04, 0.01, 0,
    ]);
  });

  it("follows the error that a tracker states, until the head is placed again", async () => {
    const designerFor = async (toleranceMetres) => new Designer(await loadRig(pair(30, { toleranceMetres })));
    const designer = new PathDesigner(await designerFor(0.001));
    const scheduler = new Scheduler(designer.layout);
    const sinks = [];
    const tracker = createTracker({
      errorMetres: 0.03,
      start(sink) {
        sinks.push(sink);
        return () => {};
      },
    });
    tracker.subscribe((tracked) => scheduler.track(0, toPoseSample(tracked, CENTRED_POSE, 0)));
    sinks[0].pose({});
    tracker.stop();
    const cancelled = async (toleranceMetres) =>
      crossOverDirect((await designerFor(toleranceMetres)).design(), 2500);
    expect(crossOverDirect(designer.design(scheduler.next("rig")), 2500)).toBeCloseTo(
      await cancelled(0.03),
      2,
    );
    scheduler.setPose(0, CENTRED_POSE);
    expect(crossOverDirect(designer.design(scheduler.next("rig")), 2500)).toBeCloseTo(
      await cancelled(0.001),
      2,
    );
  });
});

describe.skipIf(!hasSharedData)("at twelve simulated desks, with no set-up", () => {
  const LEAST_DB = { desktop: [4.5, 5.2], laptop: [6.7, 5.0] };

  it.each(DESK_PRESETS)("%s separates the ears, and does no desk much harm", async (preset) => {
    const filters = await designFilters(preset);
    const desks = await Promise.all(deskNames(preset).map(readDesk));
    const [filtered, plain] = [filters, null].map((each) => desks.map((desk) => scoreInRoom(each, desk)));
    for (const band of [0, 1]) {
      expect(columnMeans(filtered)[band]).toBeGreaterThanOrEqual(LEAST_DB[preset][band]);
      expect(Math.min(...filtered.map((score, desk) => score[band] - plain[desk][band]))).toBeGreaterThan(
        -2.5,
      );
    }
  });
});
