import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { readDesk, readDeskTakes } from "../../../test-support/desks.ts";
import { scoreInRoom } from "../../../test-support/rooms.ts";
import { hasSharedData } from "../../../test-support/shared-data.ts";
import { inTurn, simulateTake } from "../../../test-support/takes.ts";
import { Designer } from "../../design/designer.ts";
import { CENTRED_POSE } from "../../geometry/pose.ts";
import { withSofaFile } from "../../io/sofa/sofa-file.ts";
import { readWav, writeWav } from "../../io/wav.ts";
import { loadRig } from "../../load/load-rig.ts";
import { analyzeEarTakes, measurementToSofa, planSweeps } from "../../measure.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { designFilters } from "../../runtime/design-filters.ts";
import { createProgram } from "../program.ts";

const QUICK = ["--seconds", "0.5", "--response", "0.2"];
const TIMING = { sampleRate: 48_000, drivers: 2, sweepSeconds: 0.5, responseSeconds: 0.2 };
const folder = mkdtempSync(join(tmpdir(), "earfield ears "));
const at = (name) => join(folder, name);
const run = (...words) => createProgram().parseAsync(words, { from: "user" });
const measure = (...words) => run("measure", "desktop", "--sweep", at("sweep.wav"), ...words);
const log = vi.spyOn(console, "log").mockImplementation(() => {});
vi.spyOn(process.stderr, "write").mockImplementation(() => true);
const hasFfmpeg = spawnSync("ffmpeg", ["-version"]).status === 0;
const rig = parseRig("desktop");
const plan = planSweeps({ ...TIMING, rig });
const readFile = async (name) => readFileSync(at(name));

function save(name, recording) {
  writeFileSync(at(name), writeWav(recording));
  return at(name);
}

beforeAll(() => run("sweep", "desktop", "-o", at("sweep.wav"), ...QUICK));
afterAll(() => rmSync(folder, { recursive: true }));

it.each([
  [[], "There is no recording. Give either"],
  [["--left-ear", "l.wav"], "Add --right-ear."],
  [["l.wav", "r.wav"], "give --left-ear and --right-ear"],
  [["ears.wav", "--both-ears", "both.wav"], "more than one way"],
  [["--both-ears", "both.wav", "--fixed-channel", "2"], "Leave out --fixed-channel."],
])("refuses the recordings %j", (words, message) =>
  expect(measure(...words, "-o", at("no.sofa"))).rejects.toThrow(message),
);

it.each([
  ["rise-9", "this rig has none"],
  [
    {
      ...rig,
      listeners: [{}, { position: [-1, 0, 0] }],
      speakers: [40, 15, -15, -40].map((azimuth) => ({ azimuth })),
    },
    "one listener",
  ],
])("refuses a rig that is not speakers for one listener (%#)", (other, message) =>
  expect(analyzeEarTakes(plan, [], other)).rejects.toThrow(message),
);

describe.skipIf(!hasSharedData)("at a desk", () => {
  let [desk, held, recordings, score] = [];
  const scoreOf = async (measured) =>
    scoreInRoom(await designFilters({ ...rig, measured }, { readFile }), desk);

  beforeAll(async () => {
    [desk, held] = [await readDesk("desktop-01"), await readDeskTakes("desktop-01")];
    recordings = held.map((responses, ear) => simulateTake(plan, responses, { seed: 1 + ear }));
    const [left, right] = recordings.map((recording, ear) => save(`${ear}.wav`, recording));
    await measure("--left-ear", left, "--right-ear", right, "-o", at("desk.sofa"));
    score = await scoreOf("desk.sofa");
  });

  it("gives a file that loads with no warning, and separates without colouring", async () => {
    expect((await loadRig({ ...rig, measured: "desk.sofa" }, { readFile })).warnings).toEqual([]);
    expect(score[0]).toBeGreaterThan(13);
    expect(score[1]).toBeGreaterThan(scoreInRoom(await designFilters(rig), desk)[1] + 3);
    expect(Math.max(...score.slice(3))).toBeLessThan(2.2);
  });

  it.skipIf(!hasFfmpeg)("loses under 1 dB from one stereo M4A file, at 64 kbit/s a channel", async () => {
    const both = save("both.wav", inTurn(48_000, ...recordings.map(({ channels }) => channels[0])));
    execFileSync("ffmpeg", [
      "-i",
      both,
      ..."-v error -ac 2 -ar 44100 -c:a aac -b:a 128k".split(" "),
      at("both.m4a"),
    ]);
    await measure("--both-ears", at("both.m4a"), "-o", at("phone.sofa"));
    expect(log.mock.lastCall[0]).toContain('"measured": ');
    const printedRig = JSON.parse(log.mock.lastCall[0].split("\n").at(-1));
    expect(parseRig(printedRig)).toEqual({ ...rig, measured: at("phone.sofa") });
    const phone = await scoreOf("phone.sofa");
    for (const band of [0, 1]) expect(phone[band]).toBeGreaterThan(score[band] - 1);
  });

  it("writes nothing if a take is unusable or missing", async () => {
    const silent = save("silent.wav", { sampleRate: 48_000, channels: [new Float32Array(48_000)] });
    const output = ["-o", at("no.sofa")];
    await expect(measure("--left-ear", at("0.wav"), "--right-ear", silent, ...output)).rejects.toThrow(
      "unusable. At the right ear: ",
    );
    await expect(measure("--both-ears", at("0.wav"), ...output)).rejects.toThrow("holds 1 take of");
    expect(existsSync(at("no.sofa"))).toBe(false);
  });

  it("reports the separation that a sweep through the filters reached", async () => {
    writeFileSync(at("rig.json"), JSON.stringify({ ...rig, measured: "desk.sofa" }));
    await run("sweep", at("rig.json"), "--through-filters", "-o", at("check.wav"), ...QUICK);
    const { channels: signals } = await readWav(readFileSync(at("check.wav")), "check.wav");
    const [left, right] = [0, 1].map((ear) => {
      const responses = desk.map((ears) => ears[ear]);
      return save(
        `check-${ear}.wav`,
        simulateTake(planSweeps(TIMING), responses, { seed: 3 + ear, signals }),
      );
    });
    await run(
      "measure",
      at("rig.json"),
      "--sweep",
      at("check.wav"),
      "--left-ear",
      left,
      "--right-ear",
      right,
      "--json",
    );
    const report = JSON.parse(log.mock.lastCall[0]);
    expect(Object.keys(report)).toEqual([
      "version",
      "sampleRate",
      "latencySeconds",
      "driftPpm",
      "verdict",
      "bands",
      "warnings",
    ]);
    for (const band of [0, 1])
      expect(Math.abs(report.bands[band].separationDb - score[band])).toBeLessThan(1);
  });

  it("stores every take, and tracks around the place of those nearest the seat", async () => {
    const aside = (metres) => ({ ...CENTRED_POSE, position: [0, metres, 0] });
    const takes = [
      { ear: "left", recording: recordings[0], pose: aside(0.04) },
      { ear: "left", recording: recordings[0], pose: aside(-0.08) },
      { ear: "right", recording: recordings[1], pose: aside(0.04) },
    ];
    const bytes = await measurementToSofa(await analyzeEarTakes(plan, takes, rig), rig);
    await withSofaFile(bytes, "posed.sofa", (file) => {
      expect([...file.variable("EarfieldTakeEar").readFloat64()]).toEqual([0, 0, 1]);
      expect(file.variable("EarfieldTakePose").readFloat64()[7]).toBe(-0.08);
      expect(file.variable("EarfieldTakeIR").shape.slice(0, 2)).toEqual([3, 2]);
    });
    const designer = new Designer(
      await loadRig({ ...rig, measured: "posed.sofa" }, { readFile: async () => bytes }),
    );
    const scoreAt = (pose) => scoreInRoom(designer.design([pose]), desk)[0];
    expect(scoreAt(aside(0.04))).toBeGreaterThan(score[0] - 0.5);
    expect(scoreAt(CENTRED_POSE)).toBeLessThan(score[0] - 3);
  });
});
