import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { motionsFor, record, renderMoving, sway, tone } from "../../../test-support/moving-head.ts";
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
