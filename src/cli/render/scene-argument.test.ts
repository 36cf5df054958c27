import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { seededNoise } from "../../../test-support/random.ts";
import { readWav, writeWav } from "../../io/wav.ts";
import { createProgram } from "../program.ts";

const folder = mkdtempSync(join(tmpdir(), "earfield-scene-"));
const [input, scene, filters, output] = ["in.wav", "scene.json", "filters.wav", "out.wav"].map((name) =>
  join(folder, name),
);
const run = (...words) => createProgram().parseAsync(words, { from: "user" });
const written = async () => (await readWav(readFileSync(output), "out.wav")).channels;
const largestGap = (a, b) =>
  a.reduce((most, sample, frame) => Math.max(most, Math.abs(sample - b[frame])), 0);
writeFileSync(input, writeWav({ sampleRate: 48_000, channels: [seededNoise(24_000, 1, 0.05)] }));
afterAll(() => rmSync(folder, { recursive: true }));

it("renders a source as its filter file convolves, and moves it along a scene's path", async () => {
  await run("design", "rise-5", "-o", filters, "--source", "-60,10,0.8");
  await run("convolve", filters, input, output);
  const convolved = await written();
  await run("render", "rise-5", input, output, "--source", "-60,10,0.8");
  const still = await written();
  expect(still).toHaveLength(10);
  // The limiter looks 48 frames ahead.
  for (const [driver, samples] of convolved.entries())
    expect(largestGap(samples, still[driver].subarray(48))).toBeLessThan(1e-6);

  const path = [
    { time: 0, azimuth: 90 },
    { time: 0.3, azimuth: 300, elevation: 10, distance: 0.8 },
  ];
  writeFileSync(scene, JSON.stringify({ sources: [{ path }] }));
  await run("render", "rise-5", input, output, "--scene", scene);
  const moving = await written();
  expect(largestGap(moving[0].subarray(0, 2000), still[0])).toBeGreaterThan(0.005);
  expect(largestGap(moving[6].subarray(18_000), still[6].subarray(18_000))).toBeLessThan(1e-5);
});

it("says when the sources and the channels differ", async () => {
  await expect(run("render", "rise-5", input, output, "--source", "0", "--source", "90")).rejects.toThrow(
    /1 channel, but its sources or layout have 2/,
  );
});

it("renders a scene's files together, as the sum of each alone", async () => {
  const [surround, stereo] = ["surround.wav", "stereo.wav"].map((name) => join(folder, name));
  const voice = seededNoise(9000, 2, 0.02);
  writeFileSync(stereo, writeWav({ sampleRate: 48_000, channels: [voice, voice] }));
  writeFileSync(
    surround,
    writeWav({
      sampleRate: 48_000,
      channels: [3, 4, 5, 6, 7, 8].map((seed) => seededNoise(20_000, seed, 0.01)),
    }),
  );
  writeFileSync(
    scene,
    JSON.stringify({
      sources: [{ file: "stereo.wav", azimuth: 80, gainDb: 6 }],
      beds: [{ file: "surround.wav", layout: "5.1" }],
    }),
  );
  await run("render", "stereo", scene, output);
  const [together] = await written();
  await run("render", "stereo", surround, output);
  const [bed] = await written();
  await run("render", "stereo", stereo, output, "--source", "80", "--source", "80");
  const [twice] = await written();
  expect(
    largestGap(
      together,
      bed.map((sample, frame) => sample + (10 ** 0.3 / 2) * (twice[frame] ?? 0)),
    ),
  ).toBeLessThan(1e-6);
  await expect(run("render", "stereo", scene, stereo)).rejects.toThrow(/stereo\.wav/);
});

it("asks what four channels are, and auditions an array on two", async () => {
  const four = join(folder, "four.wav");
  writeFileSync(
    four,
    writeWav({ sampleRate: 48_000, channels: [1, 1, 0, 0].map((gain) => seededNoise(4000, 1, 0.05 * gain)) }),
  );
  await expect(run("render", "soundbar", four, output)).rejects.toThrow(/ambiguous.*--layout ambix1/);
  await run("render", "soundbar", four, output, "--layout", "ambix1", "--audition", "sphere");
  const [left, right, ...more] = (await written()).map((channel) => Math.hypot(...channel));
  expect(more).toEqual([]);
  expect(left).toBeGreaterThan(1.5 * right);
});

it("plays mono or stereo as music, and leaves surround alone", async () => {
  const sound = join(folder, "music.wav");
  const rendered = async (channels, ...options) => {
    const noise = seededNoise(4000, 1, 0.05);
    writeFileSync(sound, writeWav({ sampleRate: 48_000, channels: Array(channels).fill(noise) }));
    await run("render", "headphones", sound, output, ...options);
    return (await written())[0];
  };
  const [plain, wide] = [await rendered(2), await rendered(2, "--stereo", "wide")];
  expect(await rendered(2, "--stereo", "binaural")).toEqual(plain);
  expect(await rendered(1, "--stereo", "wide")).toEqual(wide);
  expect(wide).not.toEqual(plain);
  expect(Math.abs(20 * Math.log10(Math.hypot(...wide) / Math.hypot(...plain)))).toBeLessThan(1);
  expect(await rendered(6, "--stereo", "wide")).toEqual(await rendered(6, "--layout", "FL,FR,FC,LFE,SL,SR"));
  await expect(rendered(1, "--stereo", "wide", "--source", "0,0,1")).rejects.toThrow(/--source and --stereo/);
});

it("places the channels of a quadraphonic file by its mask", async () => {
  const quad = join(folder, "quad.wav");
  const noise = seededNoise(4000, 1, 0.05);
  const frames = Float32Array.from({ length: 4 * noise.length }, (_, at) =>
    at % 4 === 3 ? noise[at >> 2] : 0,
  );
  // WAVE_FORMAT_EXTENSIBLE: four float channels at 48 kHz, with the mask 0x33.
  const format = "feff0400 80bb0000 00b80b00 10002000 16002000 33000000 03000000 00001000 800000aa 00389b71";
  const chunk = (name, ...parts) => {
    const header = Buffer.from(name.padEnd(8));
    header.writeUInt32LE(Buffer.concat(parts).length, 4);
    return Buffer.concat([header, ...parts]);
  };
  const chunks = [
    chunk("fmt ", Buffer.from(format.replaceAll(" ", ""), "hex")),
    chunk("data", Buffer.from(frames.buffer)),
  ];
  writeFileSync(quad, chunk("RIFF", Buffer.from("WAVE"), ...chunks));
  await run("render", "headphones", quad, output);
  const [byMask] = await written();
  writeFileSync(scene, JSON.stringify({ beds: [{ layout: ["FR", "FL", "BL", "SR"] }] }));
  await run("render", "headphones", quad, output, "--scene", scene);
  expect(largestGap(byMask, (await written())[0])).toBeGreaterThan(0.001);
  await run("render", "headphones", quad, output, "--layout", "front-right,front-left,side-left,side-right");
  expect(largestGap(byMask, (await written())[0])).toBe(0);
});
