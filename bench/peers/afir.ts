import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { indices } from "../../src/math/samples.ts";
import { isInstalled, readInterleaved, timerByDifference, writeInterleaved } from "./native.ts";
import { type Cost, largestPartitions, type Peer, QUANTUM_FRAMES, SAMPLE_RATE } from "./peer.ts";

const OPTIONS = "-nostdin -nostats -y -benchmark -filter_complex_threads 1".split(" ");
const DISCARD = "-c:a pcm_f32le -f null -".split(" ");

const rawInput = (path: string, channels: number): string[] =>
  `-f f32le -ar ${SAMPLE_RATE} -ac ${channels} -i ${path}`.split(" ");

/** FFmpeg 5 doubles the output when its automatic gain is off. Later versions have another switch. */
function unityGain(): string {
  const help = execFileSync("ffmpeg", ["-hide_banner", "-h", "filter=afir"], { encoding: "utf8" });
  return help.includes("irnorm") ? "irnorm=-1" : "gtype=none:irgain=0.5";
}

/** afir has no matrix, so each input is copied to every output and filtered, and the results are summed. */
function graph(inputs: number, outputs: number, options: string): string {
  const branches = indices(inputs).map((input) => {
    const copies = indices(outputs).map((output) => `c${output}=c${input}`);
    return `[0:a]pan=${outputs}C|${copies.join("|")}[x${input}];[x${input}][${input + 1}:a]afir=${options}[y${input}];`;
  });
  const results = indices(inputs).map((input) => `[y${input}]`);
  return `${branches.join("")}${results.join("")}amix=inputs=${inputs}:normalize=0`;
}

/** By ffmpeg's own account, which leaves out the long and uneven time that its libraries take to load. */
function runFfmpeg(folder: string, args: string[]): Cost {
  const { status, stderr } = spawnSync("ffmpeg", [...OPTIONS, ...args], { cwd: folder, encoding: "utf8" });
  if (status !== 0) throw new Error(`ffmpeg failed: ${stderr}`);
  const figure = (name: string): number => Number(stderr.match(`${name}=([0-9.]+)`)?.[1]);
  return { microseconds: 1e6 * (figure("utime") + figure("stime")), bytes: 1024 * figure("maxrss") };
}

export const afir: Peer = {
  name: "ffmpeg afir",
  isNative: true,
  whatIsMissing: () => (isInstalled("ffmpeg") ? undefined : "apt install ffmpeg"),
  settings(trial, folder) {
    const { inputs, outputs } = trial.shape;
    const responses = indices(inputs).flatMap((input) => {
      const paths = trial.filters.taps.slice(input * outputs, (input + 1) * outputs);
      writeInterleaved(join(folder, `from${input}.raw`), paths);
      return rawInput(`from${input}.raw`, outputs);
    });
    const gain = unityGain();
    const timeRuns = timerByDifference(
      trial,
      folder,
      Math.max(512, Math.round(2 ** 15 / (inputs * outputs))),
    );
    const reading = timeRuns((input) => runFfmpeg(folder, [...rawInput(input, inputs), ...DISCARD]), 2);
    return largestPartitions(trial.shape, 4).map((largest) => {
      const filter = graph(inputs, outputs, `${gain}:minp=${QUANTUM_FRAMES}:maxp=${largest}`);
      const run = (input: string, output = DISCARD): Cost =>
        runFfmpeg(folder, [...rawInput(input, inputs), ...responses, "-filter_complex", filter, ...output]);
      return {
        label: `partitions up to ${largest}`,
        time(rounds) {
          const { microseconds, bytes } = timeRuns(run, rounds);
          return { microseconds: microseconds - reading.microseconds, bytes };
        },
        render() {
          run("short.raw", ["-f", "f32le", "out.raw"]);
          return readInterleaved(join(folder, "out.raw"), outputs);
        },
      };
    });
  },
};
