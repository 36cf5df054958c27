// Pose to finished filters: the design and the partitioned spectra that the audio thread takes.
import { Designer } from "../src/design/designer.ts";
import { FilterPacker } from "../src/dsp/convolver/filter-packer.ts";
import { composePoses } from "../src/geometry/pose.ts";
import { loadRig } from "../src/load/load-rig.ts";
import { parseRig } from "../src/rig/parse-rig.ts";
import type { RigInput } from "../src/rig/rig.ts";
import { sway } from "../test-support/moving-head.ts";

const WARM_UP_POSES = 100;
const POSES = 400;
const line = Array.from({ length: 15 }, (_, index) => ({ position: [1, 0.35 - 0.05 * index, 0] as const }));

const two = parseRig("two-listeners");

const RIGS: Record<string, RigInput> = {
  stereo: "stereo",
  "stereo, exact": { ...parseRig("stereo"), design: { profile: "exact" } },
  "stereo, sphere": { ...parseRig("stereo"), listeners: [{ head: "sphere" }] },
  quad: "quad",
  "two-listeners": "two-listeners",
  "two spheres, four cabinets, exact": {
    speakers: two.speakers.map((speaker) => ({ ...speaker, cabinet: {} })),
    listeners: two.listeners.map((listener) => ({ ...listener, head: "sphere" })),
    design: { profile: "exact" },
  },
  "circular-array": "circular-array",
  "15 in a line": { speakers: line },
};

console.log("| Rig | Median, ms | 99th percentile, ms |");
for (const [name, rig] of Object.entries(RIGS)) {
  const designer = new Designer(await loadRig(rig));
  const packer = new FilterPacker(designer.shape);
  const spectra = new Float32Array(packer.floatCount);
  const times = Array.from({ length: WARM_UP_POSES + POSES }, (_, step) => {
    const poses = designer.seats.map((seat) => composePoses(seat, sway(step / 100)));
    const start = performance.now();
    packer.pack(designer.design(poses), spectra);
    return performance.now() - start;
  });
  const sorted = times.slice(WARM_UP_POSES).sort((a, b) => a - b);
  console.log(`| ${name} | ${sorted[POSES / 2].toFixed(2)} | ${sorted[0.99 * POSES].toFixed(2)} |`);
}
