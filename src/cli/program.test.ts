import { mkdirSync, mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { writeSofa } from "../io/sofa/sofa-write.ts";
import { encodeWavHeader } from "../io/wav/wav-encode.ts";
import { writeWav } from "../io/wav.ts";
import { announce } from "../node/terminal/progress.ts";
import { reportWarnings } from "../node/terminal/report.ts";
import { createProgram } from "./program.ts";

const PAIR = [{ azimuth: 30 }, { azimuth: -30 }];
const { isTTY } = process.stderr;
let folder = "";
let printed = { stdout: "", stderr: "" };
const at = (name) => join(folder, name);

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "earfield "));
  process.stderr.isTTY = false;
  vi.spyOn(console, "log").mockImplementation(() => {});
  for (const stream of Object.keys(printed)) {
    vi.spyOn(process[stream], "write").mockImplementation((part) => {
      printed[stream] += part;
      return true;
    });
  }
});
afterEach(() => {
  vi.restoreAllMocks();
  process.stderr.isTTY = isTTY;
  rmSync(folder, { recursive: true });
});

function save(name, contents) {
  writeFileSync(at(name), contents instanceof Uint8Array ? contents : JSON.stringify(contents));
  return at(name);
}

async function run(...args) {
  printed = { stdout: "", stderr: "" };
  const program = createProgram();
  for (const command of [program, ...program.commands]) command.exitOverride();
  await program.parseAsync(args, { from: "user" });
  return printed;
}

const click = (tap, gain = 1) => new Float32Array(512).fill(gain, tap, tap + 1);

describe("the command line", () => {
  it("names a mistyped command, not the options that follow it", async () => {
    await expect(run("desing", "desktop", "-o", "x.wav")).rejects.toThrow(/unknown command.*mean "design"/);
  });

  it("takes the output last or after -o, but only once", async () => {
    await run("design", "desktop", at("a.wav"));
    await run("design", "-o", at("b.wav"), "desktop");
    expect(readFileSync(at("a.wav")).equals(readFileSync(at("b.wav")))).toBe(true);
    await expect(run("design", "desktop")).rejects.toThrow(/output is missing.*-o/);
    await expect(run("convolve", "f", "in", "out", "-o", "out")).rejects.toThrow("twice");
  });

  it("tells a terminal what it wrote, and a script nothing", async () => {
    expect((await run("design", "desktop", at("a.wav"))).stderr).toBe("");
    process.stderr.isTTY = true;
    expect((await run("design", "desktop", at("a.wav"))).stderr).toMatch(
      /Wrote .*a.wav: 2 inputs × 2 outputs × 1024 taps/,
    );
  });

  it("clears a line of progress before a warning", () => {
    process.stderr.isTTY = true;
    announce("Working", false);
    reportWarnings(["Mind."]);
    expect(printed.stderr.split("\r\x1b[K").at(-1)).toBe("warning: Mind.\n");
  });

  it("says why the response of ordinary headphones is empty", async () => {
    const { stdout, stderr } = await run("response", "headphones", "--frequencies", "500");
    expect(JSON.parse(stdout).plant).toEqual([[[], []]]);
    expect(stderr).toContain("no transfer functions");
  });

  it("warns that a rig's audition is in its filters", async () => {
    const rig = save("rig.json", { speakers: PAIR, audition: { head: "sphere" } });
    expect((await run("design", rig, at("a.wav"))).stderr).toMatch(/warning: .*"audition"/);
    expect((await run("export", rig, at("out"), "--for", "wav")).stderr).toMatch(/warning: .*"audition"/);
  });

  it("never sweeps or measures over a file that the rig names", async () => {
    const rig = save("rig.json", {
      speakers: PAIR,
      listeners: [{ head: "me.sofa" }],
      measured: ["l.wav", "r.wav"],
    });
    const [head, left] = ["me.sofa", "l.wav"].map((name) => save(name, "precious"));
    await expect(run("sweep", rig, left)).rejects.toThrow("would replace");
    await run("sweep", rig, at("s.wav"), "--seconds", "0.25");
    await expect(run("measure", rig, at("s.wav"), "--sweep", at("s.wav"), "-o", head)).rejects.toThrow(
      "would replace",
    );
  });

  it("refuses an over-long WAV that a rig names by its header, and as a WAV", async () => {
    const header = encodeWavHeader({ channels: 2, sampleRate: 48_000, frames: 2 ** 28 });
    truncateSync(save("l.wav", header), header.length + 2 ** 31);
    const rig = save("rig.json", { speakers: PAIR, measured: ["l.wav", "l.wav"] });
    await expect(run("inspect", rig)).rejects.toThrow(/l.wav is too long.*earfield measure/);
  });
});

describe("a measured rig", () => {
  // The first two stand in one direction, as a ring's nearest and furthest drivers do.
  const places = [
    [1, 0.5, 0],
    [1.2, 0.6, 0],
    [1, -0.5, 0],
  ];
  const speakers = places.map((position) => ({ position }));
  const responses = [
    [click(100), click(110, 0.5)],
    [click(131, 0.8), click(141, 0.4)],
    [click(110, 0.5), click(100)],
  ];
  const sofaOf = (heard) =>
    writeSofa({
      title: "",
      comment: "Verdict: fair",
      sampleRate: 48_000,
      responses: heard,
      sourcePositions: places,
      receiverPositions: heard[0].map(() => [0, 0, 0]),
    });

  it("finds each speaker's own response, where several share a direction", async () => {
    save("room.sofa", await sofaOf(responses));
    const rig = save("rig.json", { speakers: speakers.slice(1), measured: "room.sofa" });
    const [[[far, right]]] = JSON.parse((await run("response", rig, "--frequencies", "1000")).stdout).plant;
    expect(Math.hypot(...far) / Math.hypot(...right)).toBeCloseTo(0.8 / 0.5, 2);
  });

  it("is inspected with its measurement and its tuning", async () => {
    const sofa = save("room.sofa", await sofaOf(responses));
    const rig = save("rig.json", {
      speakers,
      measured: "room.sofa",
      listeners: [{ tuning: { headSize: 1.1 } }],
    });
    expect((await run("inspect", rig)).stdout).toMatch(/headSize 1.1.*overrides\n.*measured: room.sofa/);
    expect((await run("inspect", sofa)).stdout).toContain("Verdict: fair");
    const cup = save("cup.sofa", await sofaOf(responses.map((pair) => [...pair, ...pair])));
    expect((await run("inspect", cup)).stdout).toContain("headphones.measured");
  });

  it("keeps the chosen speakers' WAV files and channels when it is placed", async () => {
    const measured = responses.map((channels, index) => {
      save(`${index}.wav`, writeWav({ sampleRate: 48_000, channels }));
      return `${index}.wav`;
    });
    mkdirSync(at("best"));
    const args = ["--choose", "2", "--band", "300,3000", "--json", "-o", at("best/rig.json")];
    const chosen = JSON.parse((await run("place", save("rig.json", { speakers, measured }), ...args)).stdout);
    expect(JSON.parse(readFileSync(at("best/rig.json"), "utf8"))).toMatchObject({
      measured: chosen.speakers.map((index) => `../${index}.wav`),
      speakers: chosen.speakers.map((index) => ({ channel: index + 1 })),
    });
  });
});
