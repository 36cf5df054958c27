import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it, onTestFinished, vi } from "vitest";
import { motionsFor, record, renderMoving, sway, tone } from "../../../test-support/moving-head.ts";
import { openTrackLog } from "../../../test-support/tracker-messages.ts";
import { CENTRED_POSE } from "../../geometry/pose.ts";
import { readWav, writeWav } from "../../io/wav.ts";
import { createProgram } from "../program.ts";

const folder = mkdtempSync(join(tmpdir(), "earfield-poses-"));
const [input, poses, output] = ["in.wav", "poses.csv", "out.wav"].map((name) => join(folder, name));
const render = (...flags) =>
  createProgram().parseAsync(["render", "stereo", input, output, ...flags], { from: "user" });
afterAll(() => rmSync(folder, { recursive: true }));

it("renders through a pose file as the engine follows a late tracker", async () => {
  const tracker = { rateHz: 60, latencySeconds: 0.06 };
  const track = record(sway, 1, tracker);
  const rows = Array.from({ length: track.length }, (_, row) => {
    const { position, yaw } = track.poseOf(row, CENTRED_POSE);
    return [track.secondsOf(row), position[1], yaw];
  });
  writeFileSync(poses, ["time,y,yaw", ...rows].join("\n"));
  writeFileSync(input, writeWav({ sampleRate: 48_000, channels: [tone(1000, 1), new Float32Array(48_000)] }));
  await render("--poses", poses, "--pose-latency", "60");
  const { channels } = await readWav(readFileSync(output), "out.wav");
  const expected = await renderMoving("stereo", tone(1000, 1), motionsFor("predicted", track, tracker));
  expect(expected[1].every((sample, frame) => Math.abs(sample - channels[1][frame]) < 1e-5)).toBe(true);

  await expect(render("--pose-latency", "60")).rejects.toThrow(/Add --poses/);
  await expect(render("--poses", poses, "--poses", poses)).rejects.toThrow(/at most one each/);
});

it("renders the same from other units, another clock and OpenTrack, and warns of a start after the sound", async () => {
  const printed = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => printed.mockRestore());
  writeFileSync(input, writeWav({ sampleRate: 48_000, channels: [tone(1000, 0.2), tone(700, 0.2)] }));
  const soundWith = async (text) => {
    writeFileSync(poses, text);
    await render("--poses", poses);
    return (await readWav(readFileSync(output), "out.wav")).channels[0];
  };
  const right = await soundWith("time,y,yaw\n0,0,0\n0.125,0.05,45");
  const errorWith = async (text) =>
    (await soundWith(text)).reduce(
      (worst, sample, frame) => Math.max(worst, Math.abs(sample - right[frame])),
      0,
    );
  expect(await errorWith(`timestamp (ms),y (mm),yaw (rad)\n9000,0,0\n9125,50,${Math.PI / 4}`)).toBeLessThan(
    1e-5,
  );
  expect(await errorWith(openTrackLog([0, 0, 0, 0, 0, 0, 0], [0.125, 5, 0, 0, -45, 0, 0]))).toBeLessThan(
    1e-5,
  );
  expect(String(printed.mock.calls)).not.toContain("poses.csv");
  expect(await errorWith("time,y,yaw\n9,0,0\n9.125,0.05,45")).toBeGreaterThan(1e-3);
  expect(String(printed.mock.calls)).toMatch(/warning: .*starts at 9 s, after the sound/);
});
