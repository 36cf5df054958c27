// The whole cost of moving sources, designing and convolving, as a share of one core.
import { Designer } from "../src/design/designer.ts";
import { fromSpherical, type Vector3 } from "../src/geometry/vector.ts";
import { loadRig } from "../src/load/load-rig.ts";
import { Renderer } from "../src/runtime/renderer.ts";
import { seededNoise } from "../test-support/random.ts";

const SECONDS = 30;
const QUANTUM_FRAMES = 128;
const CASES: [rig: string, sources: number][] = [
  ["rise-17", 8],
  ["stereo", 32],
];

console.log("| Rig | Sources circling once a second | First second | Median of the last 11 s |");
for (const [rig, count] of CASES) {
  const positionsAt = (seconds: number): Vector3[] =>
    Array.from({ length: count }, (_, source) =>
      fromSpherical(360 * (seconds + source / count), (70 * source) / count - 30, 1.5),
    );
  const channels = positionsAt(0).map((position) => ({ position }));
  const renderer = new Renderer(new Designer(await loadRig(rig)), [], { channels, positionsAt });
  const inputs = channels.map((_, seed) => seededNoise(QUANTUM_FRAMES, seed, 0.02));
  const outputs = Array.from({ length: renderer.outputs }, () => new Float32Array(QUANTUM_FRAMES));
  const percents = Array.from({ length: SECONDS }, () => {
    const start = process.cpuUsage();
    for (let frame = 0; frame < 48_000; frame += QUANTUM_FRAMES) renderer.process(inputs, outputs);
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1e4;
  });
  const warm = percents.slice(-11).sort((a, b) => a - b)[5];
  console.log(`| ${rig} | ${count} | ${percents[0].toFixed(0)} % | ${warm.toFixed(1)} % |`);
}
