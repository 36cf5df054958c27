import { expect, it } from "vitest";
import { CENTRED_POSE } from "../geometry/pose.ts";
import { readPoseFile } from "./pose-file.ts";

function read(file) {
  const { track } = readPoseFile(Buffer.from(file), "p.csv");
  return Array.from({ length: track.length }, (_, row) => ({
    seconds: track.secondsOf(row),
    pose: track.poseOf(row, CENTRED_POSE),
  }));
}
const PLAIN = "time,y,yaw\n0,0.1,-5\n0.5,0.25,10\n";

it("reads the columns by name", () => {
  expect(read(PLAIN)[1]).toEqual({
    seconds: 0.5,
    pose: { position: [0, 0.25, 0], yaw: 10, pitch: 0, roll: 0 },
  });
});

it.each([
  ["UTF-16", Buffer.from(`\uFEFF${PLAIN}`, "utf16le")],
  ["a Windows code page", Buffer.from("time (s),y [m],yaw (°)\r\n0,0.1,-5\r\n0.5,0.25,10", "latin1")],
  ["semicolons and decimal commas", "Time;Y;YAW;\n0;0,1;-5;\n;;;\n0,5;0,25;10;\n"],
  ["a title and blank rows", "My head, over time\n\nyaw\ttime\ty\n\n−5\t0\t1e-1\n+10\t.5\t0.25\n"],
  ["quotes", '"time","y","yaw"\n"0","0,1","-5"\n"0,5","0,25","10"\n'],
  ["quotes after spaces", '"time", "y", "yaw"\n"0", "0.1", "-5"\n"0.5", "0.25", "10"\n'],
  ["spaces and a comment", "# time y yaw\n0  0.1 -5\n# half way\n0.5 0.25 10\n"],
  ["a very long comment", `# ${"x".repeat(200_000)}\n${PLAIN}`],
  ["a row that was not measured", "time,y,yaw\n0,0.1,-5\n0.2,NaN,3\n0.5,0.25,10\n"],
])("reads the same with %s", (_, file) => {
  expect(read(file)).toEqual(read(PLAIN));
});

it.each([
  ["0,1,2\n", /no header/],
  ["time,y (in)\n0,1", /Give y in metres, centimetres or millimetres/],
  ["time,y\n0,0\n1e17,1", /ends at time.*"time \(ns\)"/],
  ["time,y,y\n0,1,1", /two columns/],
  ["time,y\n0,0,1", /line 2: there are more values.*semicolons/],
  ["time,y\n0,left", /line 2: y is "left"/],
  ["time,y\n1,0\n0,0", /line 3: time goes back/],
  ["time,y\n", /no poses/],
  ["time,y\n0,250", /no head could reach.*in metres/],
  ["time,y\n-1e17,0\n1e17,1", /line 2: time is/],
])("explains %j", (file, message) => {
  expect(() => read(file)).toThrow(message);
});

it("warns of a column that it does not use", () => {
  expect(readPoseFile(Buffer.from("time,yow\n0,1"), "p.csv").warnings.join()).toMatch(
    /"yow".*Did you mean "yaw"/,
  );
});

it("passes over a row that no head could reach, and says so", () => {
  const file = "time,y,yaw\n0,1e300,0\n0,0.1,-5\n0.5,0.25,10\n";
  expect(read(file)).toEqual(read(PLAIN));
  expect(readPoseFile(Buffer.from(file), "p.csv").warnings.join()).toMatch(/1 row.*in metres/);
});

it.each(["utf8", "utf16le"])("reads a long %s file alike wherever its pieces are cut", (encoding) => {
  const opening = `time,y\r\n${`#${"-".repeat(8000)}\r\n`.repeat(8)}`;
  for (let padding = 1490; padding < 1505; padding++) {
    const file = Buffer.from(`${opening}${" ".repeat(padding)}0,−1\r\n0,x`, encoding);
    expect(() => read(file)).toThrow(/line 11: y is "x"/);
  }
});
