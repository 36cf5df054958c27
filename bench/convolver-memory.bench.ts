import { spawnSync } from "node:child_process";
import { appendFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodeWavHeader } from "../src/io/wav/wav-encode.ts";
import { seededNoise } from "../test-support/random.ts";
import { SAMPLE_RATE } from "./peers/peer.ts";
import { COMMAND, scratchFolder } from "./scratch.ts";

const PRINT_PEAK = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
/** The garbage collector's timing moves the peak by some per cent. */
const SAME_WITHIN = 1.1;

/** The peak resident megabytes of `earfield render` on stereo noise. */
function renderPeakMegabytes(seconds: number, folder: string): number {
  const [input, output] = [join(folder, "in.wav"), join(folder, "out.wav")];
  const second = new Uint8Array(seededNoise(2 * SAMPLE_RATE, 1, 0.1).buffer);
  writeFileSync(
    input,
    encodeWavHeader({ channels: 2, sampleRate: SAMPLE_RATE, frames: seconds * SAMPLE_RATE }),
  );
  for (let written = 0; written < seconds; written++) appendFileSync(input, second);
  const args = ["--import", PRINT_PEAK, COMMAND, "render", "stereo", input, output];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  if (status !== 0 || statSync(output).size < seconds * second.length)
    throw new Error(`The render failed: ${stderr}`);
  rmSync(output);
  return (Number(stdout.trim().split("\n").at(-1)) * 1024) / 1e6;
}

const folder = scratchFolder();
const [minute, hour] = [60, 3600].map((seconds) => renderPeakMegabytes(seconds, folder));
const verdict = hour <= SAME_WITHIN * minute ? "met" : "MISSED";
console.log(
  `  ${verdict.padEnd(8)}An hour's file renders in the memory of a minute's: at most ${SAME_WITHIN}×`,
);
console.log(
  `          ${hour.toFixed(0)} MB against ${minute.toFixed(0)} MB, ${(hour / minute).toFixed(2)}×`,
);
