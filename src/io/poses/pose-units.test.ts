import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seededNoise } from "../../../test-support/random.ts";
import { hasSharedData, sharedPath } from "../../../test-support/shared-data.ts";
import { openTrackLog } from "../../../test-support/tracker-messages.ts";
import { createReplayTracker } from "../../devices/replay-tracker.ts";
import { CENTRED_POSE } from "../../geometry/pose.ts";
import { readPoseFile } from "../pose-file.ts";

function read(file, setting = {}) {
  const { track, warnings } = readPoseFile(Buffer.from(file), "p.csv", { seat: CENTRED_POSE, ...setting });
  return { rows: [...track.rows].map((value) => value || 0), said: warnings.join("\n") };
}
const near = (values) => values.map((value) => expect.closeTo(value, 5));

/** Two seconds of a head that sways and turns, at 50 Hz. */
const SWAY = Array.from({ length: 100 }, (_, row) => [
  row / 50,
  0.08 * Math.sin(row / 9),
  35 * Math.sin(row / 14),
]);
const log = (header, { perSecond = 1, perMetre = 1, perDegree = 1, startSeconds = 0 } = {}) =>
  [
    header,
    ...SWAY.map(([time, y, yaw]) => [(startSeconds + time) * perSecond, y * perMetre, yaw * perDegree]),
  ].join("\n");
const SWAY_ROWS = near(SWAY.flatMap(([time, y, yaw]) => [time, 0, y, 0, yaw, 0, 0]));
const RADIANS = Math.PI / 180;

it("reads any units that the header states, and a timestamp from any start", () => {
  const oneOf = (units) => fc.constantFrom(...Object.entries(units));
  fc.assert(
    fc.property(
      oneOf({ s: 1, ms: 1e3, Milliseconds: 1e3, us: 1e6, µs: 1e6, ns: 1e9 }),
      oneOf({ m: 1, cm: 100, millimeters: 1000 }),
      oneOf({ deg: 1, rad: RADIANS, radians: RADIANS }),
      fc.constantFrom(0, 12, 5321, 1.7e9),
      ([time, perSecond], [length, perMetre], [angle, perDegree], startSeconds) => {
        const header = `${startSeconds ? "timestamp" : "time"}_${time},y [${length}],Yaw (${angle})`;
        const file = log(header, { perSecond, perMetre, perDegree, startSeconds });
        expect(read(file)).toEqual({ rows: SWAY_ROWS, said: "" });
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});

it.each([
  ["seconds", 1, 1.7e9],
  ["milliseconds", 1e3, 1.7e9],
  ["microseconds", 1e6, 1.7e9],
  ["nanoseconds", 1e9, 1.7e9],
  ["seconds", 1, 400_000],
  ["milliseconds", 1e3, 5321],
  // These two start at numbers that would also be dates, in another unit.
  ["microseconds", 1e6, 1700],
  ["nanoseconds", 1e9, 1700],
])("follows a clock in %s (%d a second) from %d s, and says so", (unit, perSecond, startSeconds) => {
  expect(read(log("time,y,yaw", { perSecond, startSeconds }))).toEqual({
    rows: SWAY_ROWS,
    said: expect.stringMatching(`^[^\n]*read as ${unit} on a clock[^\n]*$`),
  });
});

it.each([
  ["milliseconds", { perSecond: 1e3 }, "time"],
  ["microseconds", { perSecond: 1e6 }, "time"],
  ["nanoseconds", { perSecond: 1e9 }, "time"],
  ["since boot", { startSeconds: 777 }, "time"],
  ["since boot", { startSeconds: 20, perSecond: 1e3 }, "time"],
  ["radians", { perDegree: RADIANS }, "yaw"],
  ["centimetres", { perMetre: 100 }, "y"],
])("names %s in %j, and its cure gives the motion", (unit, units, column) => {
  const { said } = read(log("time,y,yaw", units));
  expect(said).toContain(unit);
  const [, cure] = said
    .split("\n")
    .at(-1)
    .match(/head (?:the|each) column (?:as in )?"(.*?)"/);
  expect(read(log("time,y,yaw".replace(column, cure), units))).toEqual({ rows: SWAY_ROWS, said: "" });
});

describe("small angles", () => {
  /** Ten seconds at 30 Hz. */
  const saidOf = (anglesAt) =>
    read(
      [
        "time,yaw,pitch",
        ...Array.from({ length: 300 }, (_, row) => [row / 30, ...anglesAt(row / 30, row)]),
      ].join("\n"),
    ).said;
  const jitter = seededNoise(300, 1, 0.5);

  it.each([
    ["a still head with a tracker's noise", (_, row) => [jitter[row], 0]],
    ["a sway of 3°", (time) => [3 * Math.sin(time), 0]],
    ["a nod of 2°", (time) => [0.5 * Math.sin(time), 2 * Math.sin(time / 2)]],
  ])("%s is not taken for radians", (_, anglesAt) => expect(saidOf(anglesAt)).toBe(""));

  it.each([
    ["looking to both sides", (time, row) => [1.5 * Math.sin(2 * time) + jitter[row] / 50, 0.3]],
    ["a whole turn", (time) => [0.628 * time, 0]],
    ["turns that wrap", (time) => [((2 * time) % (2 * Math.PI)) - Math.PI, 0]],
    ["a nod counted from 0 to 2π", (time) => [0, (0.3 * Math.sin(time) + 2 * Math.PI) % (2 * Math.PI)]],
  ])("%s in radians is named", (_, anglesAt) => expect(saidOf(anglesAt)).toContain("radians"));
});

it("names millimetres", () => expect(read(log("time,y,yaw", { perMetre: 1000 })).said).toContain('"y (mm)"'));

it("judges a late start by the length of the sound", () => {
  const file = log("time,y,yaw", { startSeconds: 20 });
  expect(read(file, { soundSeconds: 3 }).said).toMatch(/starts at 20 s, after the sound/);
  expect(read(log("time,y,yaw", { startSeconds: 5321 }), { soundSeconds: 7200 }).said).toBe("");
});

it.each([
  ["a small turn", "time,yaw\n0,0\n0.5,3", [0.5, 3], true],
  ["a small turn that could be radians", "time,yaw\n0,0\n0.5,0.7", [0.5, 0.7], false],
  ["the same in stated degrees", "time,yaw (deg)\n0,0\n0.5,0.7", [0.5, 0.7], true],
  ["a late start", "time,yaw\n30,0\n31,40", [31, 40], true],
  ["a very late start", "time,yaw\n5321,0\n5322,40", [5322, 40], false],
  ["key frames through a song", "time,yaw\n0,0\n60,90\n120,-90\n180,40", [180, 40], true],
  ["a slow turn in stated seconds", "time (s),yaw\n0,0\n500,40", [500, 40], true],
  ["a timestamp beside the time", "timestamp,time,yaw\n9,2,0\n10,3,40", [3, 40], false],
])("%s keeps its meaning", (_, file, last, isSilent) => {
  const { rows, said } = read(file);
  expect([rows.at(-7), rows.at(-3), said === ""]).toEqual([...last, isSilent]);
});

it("counts a timestamp from the first row, though it holds no pose", () => {
  expect(read("timestamp (ms),yaw\n9000,NaN\n9500,40").rows[0]).toBe(0.5);
  expect(read("timestamp (ms),yaw\n0,NaN\n1700000000000,40").rows[0]).toBe(0);
});

it("measures a position from the seat", () => {
  expect(read("time,x\n0,3\n1,3.1", { seat: { ...CENTRED_POSE, position: [3, 0, 0] } }).said).toBe("");
});

it("a replay passes on the warnings, and has none for a late start", () => {
  const warningsOf = (file) => {
    const tracker = createReplayTracker(Buffer.from(file));
    tracker.stop();
    return tracker.warnings;
  };
  expect(warningsOf(log("time,y,yaw", { perDegree: RADIANS }))).toEqual([expect.stringContaining("radians")]);
  expect(warningsOf(log("time,y,yaw", { startSeconds: 5321 }))).toEqual([]);
});

it.skipIf(!hasSharedData).each([
  ["right", /^$/],
  ["ms", /milliseconds.*"time \(ms\)"/],
  ["radians", /radians.*"yaw \(rad\)"/],
  ["uptime", /since boot.*"timestamp \(s\)"/],
])("the field's %s.csv", (name, message) => {
  expect(read(readFileSync(sharedPath(`data/cases/pose-units/${name}.csv`))).said).toMatch(message);
});

describe("OpenTrack's log", () => {
  const PLAIN = openTrackLog([0, 0, 0, 0, 0, 0, 0], [0.25, 10, 2, 5, 30, 10, 5], [0.5, -4, 0, 0, -20, 0, 0]);
  const ROWS = near([0, 0, 0, 0, 0, 0, 0, 0.25, -0.05, 0.1, 0.02, -30, 10, -5, 0.75, 0, -0.04, 0, 20, 0, 0]);

  it.each([
    ["as it is written", PLAIN],
    ["with words apart", PLAIN.replaceAll("mapped", "Mapped ")],
    ["from Windows", PLAIN.replaceAll("\n", "\r\n")],
    [
      "from a spreadsheet",
      `\uFEFFMonday\n\n${PLAIN.replaceAll(",", ";").replaceAll(".", ",").toUpperCase()}`,
    ],
    ["in UTF-16 with tabs", Buffer.from(`\uFEFF${PLAIN.replaceAll(",", "\t")}`, "utf16le")],
  ])("gives the poses that were sent, %s", (_, file) => expect(read(file)).toEqual({ rows: ROWS, said: "" }));

  it("moves the head from its seat", () => {
    const seat = { position: [1, 2, 0], yaw: 90, pitch: 0, roll: 0 };
    expect(read(PLAIN, { seat }).rows.slice(-7)).toEqual(near([0.75, 1.04, 2, 0, 110, 0, 0]));
  });

  it("passes over a lost row and a cut one, and keeps their time", () => {
    const lost = "0.125,nan,0,0,0,0,0,1,1,1,1,1,1";
    const file = `${PLAIN.replace("\n0.5,", `\n${lost}\n0.375,`)}0.004,1,2`;
    expect(read(file)).toEqual({ rows: ROWS, said: expect.stringContaining("2 rows with no measurement") });
  });
});
