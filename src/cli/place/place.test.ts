import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { sofaFixture } from "../../../test-support/sofa-fixture.ts";
import { Designer } from "../../design/designer.ts";
import { openRig } from "../../node/files/open-rig.ts";
import { createProgram } from "../program.ts";

let folder = "";
const at = (name) => join(folder, name);
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "earfield place "));
});
afterEach(() => {
  vi.restoreAllMocks();
  rmSync(folder, { recursive: true });
});

function save(name, rig) {
  writeFileSync(at(name), JSON.stringify(rig));
  return at(name);
}

async function place(rig, options, ...more) {
  vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const stdout = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  const program = createProgram();
  for (const command of program.commands) command.exitOverride();
  await program.parseAsync(["place", rig, ...options.split(" "), ...more], { from: "user" });
  return stdout.mock.lastCall[0];
}

it("lists indices into the rig's speakers, whose cabinets may overlap", async () => {
  const speakers = [-40, -35, 0, 35, 40].map((azimuth) => ({ azimuth, cabinet: {} }));
  const rig = save("rig.json", { speakers, listeners: [{ head: "free-field" }] });
  // The widest pair is the best at low frequencies.
  expect(JSON.parse(await place(rig, "--choose 2 --band 100,300 --json")).speakers).toEqual([0, 4]);
});

it("generates a line, and a circle that does not repeat its start", async () => {
  const text = await place("desktop", "--choose 2 --band 100,300 --line -0.6,0.6,0.05,1");
  expect(text).toMatch(/^25 candidates.*average head.*every combination.*speakers\[0\] at \[1, -0.6, 0\]/s);
  expect(await place("desktop", "--choose 2 --band 100,300 --arc 0,360,30,2")).toMatch(/^12 candidates/);
});

it("writes a rig that can be designed, with bands, and a head path that works from its new folder", async () => {
  mkdirSync(at("out"));
  writeFileSync(at("head.sofa"), await sofaFixture());
  const rig = save("rig.json", { listeners: [{ head: "head.sofa" }] });
  const options = "--choose 2 --band 100,900 --band 900,4000 --arc 90,-90,15,1.2 --json -o";
  const { speakers, bands } = JSON.parse(await place(rig, options, at("out/chosen.json")));
  const { loaded } = await openRig(at("out/chosen.json"));
  expect(loaded.rig.listeners[0].head.file).toBe("../head.sofa");
  expect(loaded.rig.speakers.map(({ band }) => band)).toEqual(
    speakers.map((index) => [
      bands[0].speakers.includes(index) ? 100 : 900,
      bands[1].speakers.includes(index) ? 4000 : 900,
    ]),
  );
  expect(new Designer(loaded).design().outputs).toBe(speakers.length);
});

it.each([
  ["--choose two --band 100,500", /number of speakers/],
  ["--choose 2 --band 100", /lowest and highest/],
  ["--choose 2 --band ,500", /lowest and highest/],
  ["--choose 2 --band 100,500 --line 0,1,0,1", /above zero/],
  ["--choose 2 --band 100,500 --line 0,1,1e-9,1", /limit is 128/],
  ["--choose 2 --band 100,500 --line 0,1,1,1 --arc 0,1,1,1", /cannot be used with/],
  ["--choose 2 --band 100,500 --band 700,700", /single frequency/],
  ["--choose 3 --band 100,500", /from 2 candidate/],
])("refuses %s, and writes nothing", async (options, message) => {
  await expect(place("desktop", options, "-o", at("out.json"))).rejects.toThrow(message);
  expect(readdirSync(folder)).toEqual([]);
});

it("does not replace the candidates with the choice", async () => {
  const rig = save("rig.json", { speakers: [{ azimuth: 30 }, { azimuth: -30 }, { azimuth: 5 }] });
  await expect(place(rig, "--choose 2 --band 100,500 -o", rig)).rejects.toThrow(/would replace/);
  expect(readFileSync(rig, "utf8")).toContain('"azimuth":5');
});

it("numbers the chosen drivers' channels afresh, and keeps their trim", async () => {
  const speakers = [{ azimuth: 0, channel: 5, trimDb: -2, line: { count: 6, length: 0.8 } }];
  const rig = save("line.json", { speakers, listeners: [{ head: "free-field" }] });
  await place(rig, "--choose 2 --band 300,900 -o", at("chosen.json"));
  const chosen = JSON.parse(readFileSync(at("chosen.json"), "utf8")).speakers;
  expect(chosen.map(({ channel, trimDb }) => [channel, trimDb])).toEqual([
    [undefined, -2],
    [undefined, -2],
  ]);
});
