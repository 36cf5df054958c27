// How quickly the built command refuses input past each limit, and in how much memory, under a 512 MB heap.
import { spawnSync } from "node:child_process";
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodeWavHeader, FLOAT_BYTES } from "../src/io/wav/wav-encode.ts";
import { LIMITS } from "../src/limits.ts";
import { type FixtureVariable, sofaFixture } from "../test-support/sofa-fixture.ts";
import { COMMAND, scratchFolder } from "./scratch.ts";

const TARGET_SECONDS = 2;
const folder = scratchFolder();

/** With `size`, the rest is a hole that takes no room on disk. */
function save(name: string, contents: string | Uint8Array, size?: number): string {
  writeFileSync(join(folder, name), contents);
  if (size) truncateSync(join(folder, name), size);
  return name;
}

function wav(name: string, channels: number, frames: number): string {
  const header = encodeWavHeader({ channels, sampleRate: 48_000, frames });
  return save(name, header, header.length + channels * frames * FLOAT_BYTES);
}

function flac(channels: number, frames: number): string {
  spawnSync("ffmpeg", ["-y", "-i", wav("long.wav", channels, frames), "long.flac"], { cwd: folder });
  return "long.flac";
}

const many = <Item>(count: number, item: Item): Item[] => new Array(count).fill(item);
const json = (name: string, value: object): string => save(name, JSON.stringify(value));
const design = (rig: object): string[] => ["design", json("rig.json", rig), "-o", "out.wav"];
const render = (input: string): string[] => ["render", "desktop", input, "out.wav"];
const convolve = (filters: string, inputs: number): string[] => [
  "convolve",
  filters,
  wav("in.wav", inputs, 9),
  "out.wav",
];
const poses = (contents: string | Uint8Array, size?: number): string[] => [
  ...render(wav("in.wav", 2, 9)),
  "--poses",
  save("p.csv", contents, size),
];
const mesh = (contents: string | Uint8Array, size?: number): string[] => [
  "analyze",
  json("cup.json", { headphones: { drivers: 5 } }),
  "--ear",
  save("ear", contents, size),
];
const PAIR = [{ azimuth: 30 }, { azimuth: -30 }];
const head = (bytes: Uint8Array | string, size?: number): string[] =>
  design({ speakers: PAIR, listeners: [{ head: save("h.sofa", bytes, size) }] });

/** Deflated zeros: a thousandth of their size. */
const zeros = (shape: number[], chunks: number[]): FixtureVariable => ({
  data: new Float32Array(shape.reduce((product, length) => product * length)),
  shape,
  chunks,
  compression: 1,
});
const inflating = (): Promise<Uint8Array> =>
  sofaFixture({ "Data.IR": zeros([1025, 2, 2 ** 15], [8, 2, 2 ** 15]) });

function binaryStl(triangles: number): Uint8Array {
  const header = Buffer.alloc(84);
  header.writeUInt32LE(triangles, 80);
  return header;
}

const FACET = `facet normal 0 0 1\n outer loop\n${"  vertex 1.234567e+01 2.345678e+01 3.456789e+01\n".repeat(3)} endloop\nendfacet\n`;
const quads = (count: number): string =>
  `ply\nformat ascii 1.0\nelement vertex ${count}\nproperty float x\nproperty float y\nproperty float z\nelement face ${count}\nproperty list uchar int vertex_indices\nend_header\n${"12.345 23.456 34.567\n".repeat(count)}${"4 1000 1001 1002 1003\n".repeat(count)}`;
const POSE_ROW = "1234.567,0.0123,0.1234,0.0012,12.345,1.2345,0.1234\n";
const TERABYTE = 2 ** 40;

const CASES: Record<string, () => string[] | Promise<string[]>> = {
  "Sound: 16,000 channels": () => render(wav("in.wav", 16_000, 2 ** 20)),
  "Scene: 64 files of 1000 channels": () =>
    render(json("s.json", { sources: many(64, { azimuth: 0, file: wav("in.wav", 1000, 9) }) })),
  "Filters: 1 TB": () => convolve(wav("f.wav", 4, TERABYTE / 16), 2),
  "Filters: one of 2²⁵ taps": () => convolve(wav("f.wav", 1, 2 ** 25), 1),
  "Filters: 4096 outputs": () => convolve(wav("f.wav", 8192, 4096), 2),
  "Filters: 128 inputs": () => convolve(wav("f.wav", 128, 2 ** 18), 128),
  "Filters: 20 minutes of FLAC": () => convolve(flac(2, 20 * 60 * 48_000), 2),
  "SOFA: 1 TB": () => head("", TERABYTE),
  "SOFA: inflates past 2²⁶ samples": async () => head(await inflating()),
  "SOFA: the same in a 1 GB file": async () => head(await inflating(), LIMITS.maxSofaFileBytes),
  "SOFA: 200,001 measurements": async () =>
    head(await sofaFixture({ "Data.IR": zeros([200_001, 2, 8], [1000, 2, 8]) })),
  "SOFA: 2²⁵ sample rates": async () =>
    head(await sofaFixture({ "Data.SamplingRate": zeros([2 ** 25], [2 ** 20]) })),
  "Poses: 1 TB": () => poses("time,y\n", TERABYTE),
  "Poses: 2,000,001 rows": () =>
    poses(`time,x,y,z,yaw,pitch,roll\n${POSE_ROW.repeat(LIMITS.maxPoseRows + 1)}`),
  "Poses: 128 MB of empty lines": () => poses(Buffer.alloc(LIMITS.maxPoseBytes, "\n")),
  "Poses: one line of 128 MB": () => poses(`time,y\n${"1,".repeat(LIMITS.maxPoseBytes / 2 - 4)}`),
  "Poses: the same in Windows-1252": () => poses(Buffer.alloc(LIMITS.maxPoseBytes, Buffer.of(0x80, 0x2c))),
  "Mesh: 1 TB": () => mesh("ply\n", TERABYTE),
  "Mesh: binary STL of 2 million triangles": () => mesh(binaryStl(2e6), 84 + 50 * 2e6),
  "Mesh: text STL of 500,001 triangles": () => mesh(`solid\n${FACET.repeat(LIMITS.maxMeshTriangles + 1)}`),
  "Mesh: text PLY of 500,000 quadrilaterals": () => mesh(quads(LIMITS.maxMeshTriangles)),
  "Rig: 1 TB": () => ["design", save("rig.json", "{", TERABYTE), "-o", "out.wav"],
  "Rig: 300,000 speakers": () => design({ speakers: many(300_000, {}) }),
  "Rig: 300,000 listeners": () => design({ speakers: PAIR, listeners: many(300_000, {}) }),
  "Rig: 100,000 control points": () => design({ headphones: { controlPoints: many(100_000, [0, 0, 0]) } }),
  "Rig: 2³⁰ taps": () => design({ speakers: PAIR, design: { taps: 2 ** 30 } }),
  "Rig: 2²⁴ taps in all": () =>
    design({
      speakers: Array.from({ length: 128 }, (_, at) => ({ azimuth: at - 64, distance: 3 })),
      design: { taps: LIMITS.maxDesignTaps },
    }),
  "Scene: 1 TB": () => render(save("s.json", "{", TERABYTE)),
  "Scene: 300,000 sources": () => render(json("s.json", { sources: many(300_000, {}) })),
  "Scene: a path of 300,000 places": () => render(json("s.json", { sources: [{ path: many(300_000, {}) }] })),
};

const probe = save(
  "probe.cjs",
  'process.on("exit", () => require("fs").writeSync(3, JSON.stringify(process.resourceUsage())));',
);
const only = new RegExp(process.env.EARFIELD_CASES ?? "");
console.log("| Input | Seconds | CPU seconds | Peak memory, MB | Outcome |");
for (const [name, prepare] of Object.entries(CASES).filter(([each]) => only.test(each))) {
  const words = ["--max-old-space-size=512", "--require", join(folder, probe), COMMAND, ...(await prepare())];
  const startMs = performance.now();
  // Through a shell that forks, because a child's peak memory starts from its parent's.
  const { status, stderr, output } = spawnSync(
    "sh",
    ["-c", '"$@"; exit $?', "sh", process.execPath, ...words],
    {
      cwd: folder,
      encoding: "utf8",
      stdio: ["ignore", "pipe", "pipe", "pipe"],
    },
  );
  const seconds = (performance.now() - startMs) / 1000;
  const { maxRSS, userCPUTime, systemCPUTime }: NodeJS.ResourceUsage = JSON.parse(output[3] || "{}");
  const message = /^error: (.*)/m.exec(stderr)?.[1];
  const isRefused = status === 1 && message !== undefined;
  if (!isRefused || seconds > TARGET_SECONDS) process.exitCode = 1;
  const figures = [
    seconds.toFixed(2),
    ((userCPUTime + systemCPUTime) / 1e6).toFixed(2),
    Math.round(maxRSS / 1024),
  ];
  console.log(`| ${name} | ${figures.join(" | ")} | ${isRefused ? message.slice(0, 90) : "NOT REFUSED"} |`);
}
