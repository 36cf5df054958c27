import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile, isInstalled, readInterleaved, runMeasured, timerByDifference } from "./native.ts";
import { type Cost, type Peer, QUANTUM_FRAMES, SAMPLE_RATE, type Trial } from "./peer.ts";

function device(kind: string, channels: number, path: string): string {
  const names = Array.from({ length: channels }, (_, channel) => `"${kind}${channel}"`);
  return `${kind} ${names.join(",")} { device: "file" { path: "${path}"; }; sample: "FLOAT_LE"; channels: ${channels}; };`;
}

function configuration({ shape, filters }: Trial, input: string, output: string): string {
  const { inputs, outputs, tapCount } = shape;
  return [
    `sampling_rate: ${SAMPLE_RATE};`,
    `filter_length: ${QUANTUM_FRAMES},${Math.ceil(tapCount / QUANTUM_FRAMES)};`,
    'modules_path: "/usr/lib/brutefir"; convolver_config: "brutefir.wisdom"; lock_memory: false;',
    ...filters.taps.map((_, path) => `coeff "h${path}" { filename: "h${path}.raw"; format: "FLOAT_LE"; };`),
    device("input", inputs, input),
    device("output", outputs, output),
    // In one process, each channel is transformed once and no time goes on keeping workers in step.
    ...filters.taps.map(
      (_, path) =>
        `filter "f${path}" { from_inputs: "input${Math.floor(path / outputs)}"; ` +
        `to_outputs: "output${path % outputs}"; coeff: "h${path}"; process: 0; };`,
    ),
  ].join("\n");
}

/** Its partitions are all of one size, so the latency leaves it one setting. */
export const bruteFir: Peer = {
  name: "BruteFIR",
  isNative: true,
  whatIsMissing: (folder) =>
    isInstalled("brutefir") && compile("cpu-time", folder) ? undefined : "apt install g++ brutefir",
  settings(trial, folder) {
    for (const [path, taps] of trial.filters.taps.entries())
      writeFileSync(join(folder, `h${path}.raw`), taps);
    const { inputs, outputs, tapCount } = trial.shape;
    const extraQuanta = Math.max(512, Math.round(2 ** 25 / (inputs * outputs * tapCount)));
    const timeRuns = timerByDifference(trial, folder, extraQuanta);
    const run = (input: string, output = "/dev/null"): Cost => {
      writeFileSync(join(folder, "brutefir.conf"), configuration(trial, input, output));
      return runMeasured(folder, "cpu-time", ["brutefir", "-quiet", "-nodefault", "brutefir.conf"]);
    };
    return [
      {
        label: `partitions of ${QUANTUM_FRAMES}`,
        time: (rounds) => timeRuns(run, rounds),
        render() {
          run("short.raw", "out.raw");
          return readInterleaved(join(folder, "out.raw"), outputs);
        },
      },
    ];
  },
};
