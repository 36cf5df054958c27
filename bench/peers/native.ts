import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { noiseChannels } from "../../test-support/convolution.ts";
import { type Cost, QUANTUM_FRAMES, type Trial } from "./peer.ts";

export function isInstalled(command: string): boolean {
  return spawnSync("which", [command]).status === 0;
}

/** Builds NAME.cpp, from beside this file, into `folder`. False if that cannot be done here. */
export function compile(name: string, folder: string, libraries: string[] = []): boolean {
  const [source, program] = [join(import.meta.dirname, `${name}.cpp`), join(folder, name)];
  return existsSync(program) || spawnSync("g++", ["-O2", source, "-o", program, ...libraries]).status === 0;
}

/** Runs a program that prints microseconds of CPU time and peak bytes as its last line. */
export function runMeasured(folder: string, program: string, args: (string | number)[]): Required<Cost> {
  const { status, stdout, stderr } = spawnSync(join(folder, program), args.map(String), {
    cwd: folder,
    encoding: "utf8",
    timeout: 60_000,
  });
  if (status !== 0) throw new Error(`${program} ${args[0]} failed: ${stderr}`);
  const [microseconds, bytes] = stdout.trim().split(/\s+/).slice(-2).map(Number);
  return { microseconds, bytes };
}

export function writeInterleaved(path: string, channels: Float32Array[]): void {
  const samples = new Float32Array(channels.length * channels[0].length);
  for (const [index, channel] of channels.entries()) {
    for (let frame = 0; frame < channel.length; frame++)
      samples[frame * channels.length + index] = channel[frame];
  }
  writeFileSync(path, samples);
}

export function readInterleaved(path: string, channels: number): Float32Array[] {
  const samples = new Float32Array(Uint8Array.from(readFileSync(path)).buffer);
  return Array.from({ length: channels }, (_, channel) =>
    Float32Array.from(
      { length: samples.length / channels },
      (_, frame) => samples[frame * channels + channel],
    ),
  );
}

/**
 * Writes short.raw (the trial's signals) and long.raw (`extraQuanta` more). The function returned times a run
 * on both: the difference leaves out start-up and planning.
 */
export function timerByDifference({ shape, signals }: Trial, folder: string, extraQuanta: number) {
  const longFrames = signals[0].length + extraQuanta * QUANTUM_FRAMES;
  writeInterleaved(join(folder, "short.raw"), signals);
  writeInterleaved(join(folder, "long.raw"), noiseChannels(shape.inputs, longFrames, 3, 0.1));
  return (run: (input: string) => Cost, rounds: number): Cost => {
    const [short, long] = ["short.raw", "long.raw"].map((input) =>
      Array.from({ length: rounds }, () => run(input)).reduce((best, each) =>
        each.microseconds < best.microseconds ? each : best,
      ),
    );
    return { microseconds: (long.microseconds - short.microseconds) / extraQuanta, bytes: long.bytes };
  };
}
