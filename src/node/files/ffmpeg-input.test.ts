import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it, vi } from "vitest";
import { AWKWARD_PREFIX, lacksPosix, makeNamedPipe } from "../../../test-support/posix.ts";
import { readWavFrames } from "../../io/wav/wav-decode.ts";
import { writeWav } from "../../io/wav.ts";
import { mapOfFfmpegLayout } from "./ffmpeg-input.ts";
import { createBlocks, withWavInput } from "./process-wav.ts";

const folder = mkdtempSync(join(tmpdir(), AWKWARD_PREFIX));
afterAll(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

it.each([
  ["3 channels (FL+WL+LFE2)", "FL,WL,LFE2"],
  ["ambisonic 1+stereo", "ACN0,ACN1,ACN2,ACN3,FL,FR"],
  ["4 channels (FL+FR+DL+DR)", "FL,FR,NA,NA"],
  ["6 channels", "undefined"],
])("reads the layout that ffprobe calls %s", (layout, labels) => {
  const table = "FL  front left\n\nStandard channel layouts:\nNAME  DECOMPOSITION\nstereo  FL+FR\n";
  expect(String(mapOfFfmpegLayout(layout, table))).toBe(labels);
});

it.skipIf(lacksPosix || spawnSync("ffmpeg", ["-version"]).error)(
  "reads FLAC through ffmpeg, and leaves no copy",
  async () => {
    const [wav, flac] = [join(folder, "a.wav"), join(folder, "a.flac")];
    const channels = createBlocks(6, 500).map((block, channel) => block.fill(channel / 8));
    writeFileSync(wav, writeWav({ sampleRate: 44_100, channels }));
    execFileSync("ffmpeg", ["-v", "error", "-i", wav, flac]);
    vi.stubEnv("TMPDIR", folder);
    const decoded = createBlocks(6, 500);
    await withWavInput(flac, ({ source, header }) => readWavFrames(source, header, 0, decoded));
    expect(decoded).toEqual(channels);

    const pipe = join(folder, "pipe");
    makeNamedPipe(pipe);
    const feeding = writeFile(pipe, readFileSync(flac));
    const stop = ({ header }) => Promise.reject(new Error(`${header.frames} frames`));
    await expect(withWavInput(pipe, stop)).rejects.toThrow("500 frames");
    await feeding;
    expect(readdirSync(folder).sort()).toEqual(["a.flac", "a.wav", "pipe"]);

    vi.stubEnv("PATH", folder);
    await expect(withWavInput(flac, async () => {})).rejects.toThrow(/FLAC.*Convert it with/);
  },
);
