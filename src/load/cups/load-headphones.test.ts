import { mkdtempSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { cupJob, solveAt } from "../../acoustics/cups/solver-job.ts";
import { computeResponse } from "../../analysis/response.ts";
import { decodeTable, encodeTable, tableName } from "../../io/cups/table-codec.ts";
import { host } from "../../node/host.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { loadingWith } from "../load-options.ts";
import { loadRig } from "../load-rig.ts";
import { jobsFor } from "./load-headphones.ts";
import { writeStored } from "./table-cache.ts";
import { loadTables } from "./tables.ts";

const cupOf = (rig) => parseRig(rig).headphones;
const smallJob = (reflection) => cupJob({ ...cupOf("rise-9"), reflection }, [[0.01, 0, 0.02]], [20, 40, 60]);
const peakOf = (values) => values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
const errorOf = (actual, exact) => peakOf(exact.map((value, at) => value - actual[at])) / peakOf(exact);
const neverSolve = { onProgress: () => expect.unreachable("This should not need solving.") };

let folder = "";
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "earfield-cache-"));
  vi.stubEnv("EARFIELD_CACHE_DIR", folder);
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

describe("the shipped tables", () => {
  it.each(["rise-5", "rise-9", "rise-17", "rise-45", "rise-9-tuned", "rise-17-tuned"])(
    "equal a fresh solve of %s",
    async (preset) => {
      const jobs = jobsFor(cupOf(preset), 343);
      const tables = await loadTables(jobs, loadingWith(neverSolve));
      jobs.forEach((job, index) => {
        for (const bin of [1, 17, 40])
          expect(errorOf(tables[index][bin], solveAt(job, bin))).toBeLessThan(3e-5);
      });
    },
  );

  it("serve an equal rig that is spelt differently", async () => {
    const drivers = cupOf("rise-5").drivers.map(({ polar, angle }) => ({
      angle: angle > 180 ? angle - 360 : angle,
      polar,
    }));
    const ours = await loadRig(
      { sampleRate: 44_100, headphones: { drivers, routing: [{ trimDb: -1 }] } },
      neverSolve,
    );
    expect(ours.headphones.plant[9]).toEqual((await loadRig("rise-5")).headphones.plant[9]);
  });
});

describe("the cache", () => {
  it("keys the cup and the head by what affects each", () => {
    const names = (change, speed = 343) => jobsFor({ ...cupOf("rise-5"), ...change }, speed).map(tableName);
    const changed = (other) => names({}).map((name, index) => name !== other[index]);
    for (const change of [
      { reflection: 0.1 },
      { rimHeight: 0.02 },
      { driverRadius: 0.004 },
      { cupRadius: 0.07 },
      { drivers: [{ polar: 0, angle: 0 }] },
    ])
      expect(changed(names(change))).toEqual([true, false]);
    expect(changed(names({ controlPoints: "small-dense" }))).toEqual([true, true]);
    expect(changed(names({ earlessHead: "small-patch" }))).toEqual([false, true]);
    expect(changed(names({}, 340))).toEqual([true, true]);
  });

  it("solves on threads with progress, and then finds the table on disk", async () => {
    const job = smallJob(0.3);
    const progress = [];
    const [table] = await loadTables(
      [job],
      loadingWith({ onProgress: (fraction) => progress.push(fraction) }),
    );
    expect(progress).toEqual([0, expect.any(Number), expect.any(Number), 1]);
    for (const bin of [0, 1, 2]) expect(errorOf(table[bin], solveAt(job, bin))).toBeLessThan(2e-6);
    expect(readdirSync(folder)).toEqual([tableName(job)]);
    vi.resetModules();
    expect(await (await import("./tables.ts")).loadTables([job], loadingWith(neverSolve))).toEqual([table]);
  });

  it("replaces an entry that is damaged, cut short or another job's", async () => {
    const job = smallJob(0.4);
    const good = await encodeTable(
      job,
      [0, 1, 2].map((bin) => solveAt(job, bin)),
    );
    const flipped = good.map((byte, at) => (at === good.length - 30 ? byte ^ 1 : byte));
    for (const bad of [flipped, good.slice(0, -20), new Uint8Array(0)])
      expect(await decodeTable(job, bad)).toBeNull();
    expect(await decodeTable(smallJob(0.41), good)).toBeNull();
    writeFileSync(join(folder, tableName(job)), flipped);
    expect(await loadTables([job], loadingWith())).toEqual([await decodeTable(job, good)]);
    expect(new Uint8Array(readFileSync(join(folder, tableName(job))))).toEqual(good);
  });

  it("works without a folder that it can write to", async () => {
    writeFileSync(join(folder, "file"), "");
    vi.stubEnv("EARFIELD_CACHE_DIR", join(folder, "file", "below"));
    expect((await loadTables([smallJob(0.5)], loadingWith()))[0]).toHaveLength(3);
  });

  it("drops the oldest tables, and no one else's files", async () => {
    const names = [0.1, 0.2, 0.3].map((reflection) => tableName(smallJob(reflection)));
    for (const [age, name] of ["notes.bin", names[0], names[1]].entries()) {
      writeFileSync(join(folder, name), new Uint8Array(100));
      utimesSync(join(folder, name), age, age);
    }
    await writeStored(host, names[2], new Uint8Array(100), 250);
    expect(readdirSync(folder).sort()).toEqual(["notes.bin", names[1], names[2]].sort());
  });

  it("uses only the cache and the threads that it is handed", async () => {
    const job = smallJob(0.6);
    const kept = new Map();
    const cache = {
      read: async (name) => kept.get(name),
      write: async (name, bytes) => kept.set(name, bytes),
    };
    const terminate = vi.fn();
    const startSolver = (_source, onValues) => ({
      postMessage: (task) => queueMicrotask(() => onValues(solveAt(task.job, task.bin))),
      terminate,
    });
    const madeUp = {
      openCache: async () => ({ ...cache, list: async () => [] }),
      coreCount: () => 3,
      startSolver,
    };
    const [table] = await loadTables([job], loadingWith({}, madeUp));
    expect(errorOf(table[2], solveAt(job, 2))).toBeLessThan(2e-6);
    expect([[...kept.keys()], readdirSync(folder)]).toEqual([[tableName(job)], []]);
    expect(terminate).toHaveBeenCalledTimes(3);
  });

  it("stores nothing when the solve is stopped", async () => {
    const stop = new AbortController();
    const onProgress = (fraction) => fraction > 0 && stop.abort(new Error("Stopped."));
    await expect(
      loadRig({ headphones: { reflection: 0.33 } }, { onProgress, signal: stop.signal }),
    ).rejects.toThrow("Stopped.");
    expect(readdirSync(folder)).toEqual([]);
  });
});

describe("a cup's response", () => {
  it("is the design's plant, as [frequency][point][driver]", async () => {
    const { plant } = await computeResponse("rise-9", [3000, 375]);
    const { headphones } = await loadRig("rise-9");
    expect([plant.length, plant[0].length, plant[0][0].length]).toEqual([2, 84, 9]);
    expect(errorOf(plant[0].flat(2), headphones.plant[16])).toBeLessThan(3e-5);
    expect(errorOf(plant[1].flat(2), headphones.plant[2])).toBeLessThan(3e-5);
  });

  it.each([0, 24_001, Number.NaN])("is refused at %d Hz", async (frequencyHz) => {
    await expect(computeResponse("rise-9", [frequencyHz])).rejects.toThrow("from 5 to 24000");
  });
});
