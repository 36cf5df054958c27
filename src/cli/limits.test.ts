import { createWriteStream, existsSync, mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { afterAll, expect, it } from "vitest";
import { lacksPosix, makeNamedPipe } from "../../test-support/posix.ts";
import { sofaFixture } from "../../test-support/sofa-fixture.ts";
import { decodeMesh } from "../io/mesh.ts";
import { readPoseFile } from "../io/pose-file.ts";
import { readSofa } from "../io/sofa.ts";
import { encodeWavHeader } from "../io/wav/wav-encode.ts";
import { LIMITS } from "../limits.ts";
import { loadingWith } from "../load/load-options.ts";
import { readInputFile } from "../node/files/input-file.ts";
import { convolve } from "./convolve.ts";
import { design } from "./design.ts";
import { openMotions } from "./render/pose-argument.ts";
import { render } from "./render/render.ts";

const folder = mkdtempSync(join(tmpdir(), "earfield-"));
const output = join(folder, "out.wav");
afterAll(() => rmSync(folder, { recursive: true }));

/** Past `contents` is a hole, which takes no room on disk. */
function save(name, contents, size = contents.length) {
  writeFileSync(join(folder, name), contents);
  truncateSync(join(folder, name), size);
  return join(folder, name);
}
function wav(channels, frames) {
  const header = encodeWavHeader({ channels, sampleRate: 48_000, frames });
  return save(`${channels}x${frames}.wav`, header, header.length + 4 * channels * frames);
}
const VAST = 2 ** 33;
const crowd = () => JSON.stringify({ sources: new Array(2).fill({ azimuth: 0, file: wav(1000, 1) }) });
const poses = async (text) => readPoseFile(Buffer.from(text), "p.csv");
const ply = async (header, body = "") =>
  decodeMesh(Buffer.from(`ply\nformat ascii 1.0\n${header}end_header\n${body}`));
const rates = async (variable) =>
  readSofa(await sofaFixture({ "Data.SamplingRate": variable }), { name: "h" });

it.each([
  [/16000 channels, and the limit is 1024/, () => render("desktop", wav(16_000, 1), output, {})],
  [/1000 channels.*all the sound together/, () => render("desktop", save("s.json", crowd()), output, {})],
  [/limit of 4194304 taps for 4 channels/, () => convolve(wav(4, VAST / 16), wav(2, 1), output)],
  [/limit of 131072 taps for 256 channels/, () => convolve(wav(256, 2 ** 17 + 1), wav(2, 1), output)],
  [/2 inputs and 129 outputs/, () => convolve(wav(258, 1), wav(2, 1), output)],
  [/65 inputs and 1 output/, () => convolve(wav(65, 1), wav(65, 1), output)],
  [/limit for a rig file/, () => design(save("r.json", "{", VAST), output, {})],
  [/limit for a scene file/, () => render("desktop", save("s.json", "{", VAST), output, {})],
  [/limit for a pose file/, () => openMotions({ poses: [save("p.csv", "time", VAST)] }, [{}])],
  [/limit for a file that a rig names/, () => loadingWith().readFile(save("h.sofa", "", VAST))],
  [/limit of 2000000 rows/, () => poses(`time,y\n${"\n".repeat(LIMITS.maxPoseRows + 1)}`)],
  [/line 2: it is past the limit of 10000 characters/, () => poses(`time,y\n${",".repeat(10_001)}`)],
  [/more than 500000/, () => ply("element edge 4000000000\nproperty uchar a\n")],
  [/declared twice/, () => ply("element vertex 1500000\nproperty uchar x\n".repeat(2))],
  [/holds 4194305 values/, () => rates({ data: new Uint8Array(2 ** 22 + 1), shape: [2 ** 22 + 1] })],
  [
    /in chunks of 8388608 values/,
    () => rates({ data: Uint8Array.of(1), shape: [1], maxshape: [null], chunks: [2 ** 23], compression: 1 }),
  ],
])("refuses with %s", async (message, attempt) => {
  await expect(attempt()).rejects.toThrow(message);
  expect(existsSync(output)).toBe(false);
});

it.skipIf(lacksPosix)("stops reading an endless pipe", async () => {
  const pipe = join(folder, "pipe");
  makeNamedPipe(pipe);
  const endless = new Readable({ read: () => endless.push(Buffer.alloc(2 ** 16)) });
  const feeding = pipeline(endless, createWriteStream(pipe)).catch(({ code }) => code);
  await expect(readInputFile(pipe, "pose", 2 ** 20)).rejects.toThrow(/larger than 1 MB/);
  expect(await feeding).toBe("EPIPE");
});
