// From a headphone rig to finished filters: the presets, then cups that must be solved, then one from the cache.
import { spawnSync } from "node:child_process";
import type { RigInput } from "../src/rig/rig.ts";
import { designFilters } from "../src/runtime/design-filters.ts";
import { scratchFolder } from "./scratch.ts";

// A cup this small moves the control points, so the head is solved too.
const NEW_CUP = { headphones: { drivers: 17, cupRadius: 0.048, reflection: 0.1 } };
const CASES: [name: string, rig: RigInput, limitSeconds: number][] = [
  ...["rise-5", "rise-9", "rise-17", "rise-45"].map((name): [string, RigInput, number] => [name, name, 2]),
  ["a new 17-driver cup", { headphones: { drivers: 17, reflection: 0.1 } }, 60],
  ["a new 17-driver cup and head", NEW_CUP, 60],
  ["the same, from the disk cache", NEW_CUP, 2],
];
const LIMIT_MEGABYTES = 1000;

if (process.argv[2]) {
  const [name, rig, limitSeconds] = CASES[Number(process.argv[2])];
  const start = performance.now();
  await designFilters(rig);
  const seconds = (performance.now() - start) / 1000;
  const megabytes = process.resourceUsage().maxRSS / 1000;
  const verdict = seconds < limitSeconds && megabytes < LIMIT_MEGABYTES ? "met" : "MISSED";
  console.log(
    `| ${name} | ${seconds.toFixed(1)} | ${megabytes.toFixed(0)} | ${limitSeconds} s, 1 GB: ${verdict} |`,
  );
} else {
  const folder = scratchFolder();
  console.log("| Rig | Seconds | Peak memory, MB | Target |");
  // A process each, so that nothing is in memory already.
  for (const index of CASES.keys()) {
    const { status } = spawnSync(process.execPath, [...process.execArgv, process.argv[1], String(index)], {
      stdio: "inherit",
      env: { ...process.env, EARFIELD_CACHE_DIR: folder },
    });
    if (status !== 0) process.exitCode = 1;
  }
}
