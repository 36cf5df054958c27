import { expect, it } from "vitest";
import { readWav } from "../wav.ts";
import { exportFilters, exportNames } from "./exporters.ts";

const matrix = (inputs, outputs) => ({
  inputs,
  outputs,
  sampleRate: 44_100,
  taps: Array.from({ length: inputs * outputs }, (_, path) => Float32Array.of(path % 3 ? -0.25 : 1, 0)),
});
const text = (bytes) => new TextDecoder().decode(bytes);

it.each([
  ["wav", "filters.wav"],
  ["easyeffects", "earfield.irs"],
])("keeps direct and cross taps as they are for %s", async (program, name) => {
  const { channels, sampleRate } = await readWav(exportFilters(matrix(2, 2), program).files[name], name);
  expect([sampleRate, ...channels.map(([first]) => first)]).toEqual([44_100, 1, -0.25, -0.25, 1]);
});

it("refuses what a program cannot play, and names one that can", () => {
  for (const [inputs, outputs] of [
    [2, 15],
    [2, 90],
    [16, 32],
  ]) {
    for (const program of exportNames) {
      const attempt = (name) => exportFilters(matrix(inputs, outputs), name, "/filters");
      const isTooMany =
        program === "easyeffects" ||
        (outputs > 64 && ["pipewire", "jconvolver", "ffmpeg"].includes(program)) ||
        (inputs * outputs > 256 && program === "brutefir");
      let advice: string | undefined;
      try {
        attempt(program);
      } catch (error) {
        advice = String(error).match(/Export for (\w+)/)?.[1] ?? String(error);
      }
      expect(advice !== undefined, program).toBe(isTooMany);
      if (advice) attempt(advice);
    }
  }
});

it("joins a folder as its system does, and refuses one that is not a full path", () => {
  const { files, usage } = exportFilters(matrix(2, 2), "camilladsp", "C:\\My filters\\");
  expect(text(files["camilladsp.yml"])).toContain('"C:\\\\My filters\\\\filters.wav"');
  expect(usage).toContain('camilladsp "C:\\My filters\\camilladsp.yml"');
  for (const folder of [undefined, "~/filters", "filters"]) {
    expect(() => exportFilters(matrix(2, 2), "pipewire", folder)).toThrow(/full path/);
  }
  expect(exportFilters(matrix(2, 2), "ffmpeg").usage).toContain("sh 'convolve.sh'");
});

it("gives CamillaDSP's format for each backend and version, and the EasyEffects that takes four channels", () => {
  const config = text(exportFilters(matrix(2, 2), "camilladsp", "/filters").files["camilladsp.yml"]);
  expect(config).toContain("playback: {type: Stdout, channels: 2, format: F32_LE}");
  for (const advice of [
    /#.*Wasapi and CoreAudio take F32\./,
    /# Pulse and PipeWire take no format/,
    /#.*Version 3.*FLOAT32LE/,
  ])
    expect(config).toMatch(advice);
  expect(exportFilters(matrix(2, 2), "easyeffects").usage).toContain("8.0.5 or later");
});

it("refuses filters that are uneven or not finite", () => {
  expect(() => exportFilters({ ...matrix(2, 2), outputs: 3 }, "wav")).toThrow(/inputs × outputs/);
  expect(() => exportFilters({ ...matrix(1, 1), taps: [Float32Array.of(Number.NaN)] }, "wav")).toThrow(/NaN/);
});
