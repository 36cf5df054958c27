import { mean } from "../src/math/scalar.ts";
import { type BlockProcessor, noiseChannels, silentChannels } from "../test-support/convolution.ts";
import { QUANTUM_FRAMES } from "./peers/peer.ts";

export type Quantum = () => void;

/** The CPU time of single quanta, in microseconds. */
export interface Spread {
  mean: number;
  percentile999: number;
  worst: number;
  /** By the wall clock, which also counts the time that the system gave to other work. */
  wallPercentile999: number;
}

/** Plays `signals` round and round, a quantum for each call. */
export function quantumOf(
  processor: BlockProcessor,
  { inputs, outputs }: { inputs: number; outputs: number },
  signals: Float32Array[] = noiseChannels(inputs, 64 * QUANTUM_FRAMES, 1, 0.5),
): Quantum {
  const blocks = Array.from({ length: signals[0].length / QUANTUM_FRAMES }, (_, block) =>
    signals.map((signal) => signal.subarray(block * QUANTUM_FRAMES, (block + 1) * QUANTUM_FRAMES)),
  );
  const results = silentChannels(outputs, QUANTUM_FRAMES);
  let next = 0;
  return () => {
    processor.process(blocks[next], results);
    next = (next + 1) % blocks.length;
  };
}

/**
 * CPU microseconds per quantum in each contender's quickest round, since other work on the machine only ever
 * adds time. The contenders take turns, so that they meet the same conditions. A round should be a whole
 * period of the largest partition, so that all hold the same work.
 */
export function timeQuanta(contenders: Quantum[], msEach = 200, quantaPerRound = 128): number[] {
  const best = contenders.map(() => Number.POSITIVE_INFINITY);
  const endMs = performance.now() + msEach * contenders.length;
  for (let round = 0; round < 2 || performance.now() < endMs; round++) {
    for (const [contender, quantum] of contenders.entries()) {
      const startCpu = process.cpuUsage();
      for (let index = 0; index < quantaPerRound; index++) quantum();
      const { user, system } = process.cpuUsage(startCpu);
      best[contender] = Math.min(best[contender], (user + system) / quantaPerRound);
    }
  }
  return best;
}

/** Runs long enough to fill the history, so that no partition is still silent when timing starts. */
export function warmedUp(quantum: Quantum, tapCount: number): Quantum {
  for (let frame = 0; frame < tapCount + 32_768; frame += QUANTUM_FRAMES) quantum();
  return quantum;
}

export function spreadOf(cpuMicroseconds: ArrayLike<number>, wallMicroseconds: ArrayLike<number>): Spread {
  const [cpu, wall] = [cpuMicroseconds, wallMicroseconds].map((each) => Float64Array.from(each).sort());
  const rank = Math.ceil(0.999 * cpu.length) - 1;
  return {
    mean: mean(cpu),
    percentile999: cpu[rank],
    worst: cpu[cpu.length - 1],
    wallPercentile999: wall[rank],
  };
}

/** Node counts CPU time for the whole process, V8's own threads included, so the wall clock caps each figure. */
export function timeSingleQuanta(quantum: Quantum, count = 10_000): Spread {
  const [cpu, wall] = [new Float64Array(count), new Float64Array(count)];
  for (let index = 0; index < count; index++) {
    const startCpu = process.cpuUsage();
    const startMs = performance.now();
    quantum();
    wall[index] = 1000 * (performance.now() - startMs);
    const { user, system } = process.cpuUsage(startCpu);
    cpu[index] = Math.min(user + system, wall[index]);
  }
  return spreadOf(cpu, wall);
}
