import { Convolver, type ConvolverShape } from "../src/dsp/convolver.ts";
import { FilterPacker } from "../src/dsp/filter-packer.ts";
import { Limiter } from "../src/dsp/limiter.ts";
import { planPartitions } from "../src/dsp/partition-plan.ts";
import {
  type BlockProcessor,
  errorDb,
  noiseChannels,
  noiseFilters,
  processInBlocks,
  silentChannels,
} from "../test-support/convolution.ts";
import { FftJsConvolver } from "./convolver-fftjs.ts";

const SAMPLE_RATE = 48_000;
const QUANTUM_FRAMES = 128;
/** A whole period of the largest partition, so that every round holds the same work. */
const QUANTA_PER_ROUND = 128;
const MEASURE_MS = 1500;
const REQUIRED_SPEED_UP = 10;
const REQUIRED_AGREEMENT_DB = -110;

type Quantum = (index: number) => void;

function quantumOf(processor: BlockProcessor, inputs: number, outputs: number, amplitude = 0.5): Quantum {
  const inputBlocks = noiseChannels(inputs, QUANTUM_FRAMES, 1, amplitude);
  const outputBlocks = silentChannels(outputs, QUANTUM_FRAMES);
  return () => processor.process(inputBlocks, outputBlocks);
}

/**
 * Microseconds per quantum in each contender's quickest round, since other work on the machine only ever adds
 * time. The contenders take turns, so that they meet the same conditions.
 */
function timeQuanta(contenders: Quantum[]): number[] {
  const best = contenders.map(() => Number.POSITIVE_INFINITY);
  const endMs = performance.now() + MEASURE_MS * contenders.length;
  while (performance.now() < endMs) {
    for (const [contender, quantum] of contenders.entries()) {
      const startCpu = process.cpuUsage();
      for (let index = 0; index < QUANTA_PER_ROUND; index++) quantum(index);
      // CPU time, so that a long round is not charged for the other processes that interrupt it.
      const { user, system } = process.cpuUsage(startCpu);
      best[contender] = Math.min(best[contender], (user + system) / QUANTA_PER_ROUND);
    }
  }
  return best;
}

function report(label: string, microseconds: number, note = ""): void {
  const percent = ((microseconds * 1e-6 * SAMPLE_RATE) / QUANTUM_FRAMES) * 100;
  const figures = `${microseconds.toFixed(1).padStart(7)} µs ${percent.toFixed(2).padStart(6)} %`;
  console.log(`  ${label.padEnd(44)}${figures}  ${note}`.trimEnd());
}

function describeShape({ inputs, outputs, tapCount }: ConvolverShape): string {
  return `${inputs}×${outputs}×${tapCount}`;
}

function compareWithFftJs(label: string, shape: ConvolverShape): void {
  const { inputs, outputs, tapCount } = shape;
  const filters = noiseFilters(inputs, outputs, tapCount, 1);
  const convolver = new Convolver(shape);
  convolver.setFilters(filters);
  const contenders = [convolver, new FftJsConvolver(filters, planPartitions(shape).stages)];

  const signals = noiseChannels(inputs, 4 * tapCount, 2);
  const [ours, theirs] = contenders.map((each) => processInBlocks(each, signals, outputs, [QUANTUM_FRAMES]));
  const differenceDb = errorDb(ours, theirs);
  if (!(differenceDb < REQUIRED_AGREEMENT_DB)) throw new Error(`The outputs differ by ${differenceDb} dB.`);

  const [ourTime, theirTime] = timeQuanta(contenders.map((each) => quantumOf(each, inputs, outputs)));
  const speedUp = theirTime / ourTime;
  report(`${describeShape(shape)}, ${label}, fft.js`, theirTime, `agrees to ${differenceDb.toFixed(0)} dB`);
  report(`${describeShape(shape)}, ${label}, earfield`, ourTime, `${speedUp.toFixed(1)} times as fast`);
  if (speedUp < REQUIRED_SPEED_UP) {
    console.error(`  Missed: it should be at least ${REQUIRED_SPEED_UP} times as fast.`);
    process.exitCode = 1;
  }
}

function timeShape(shape: ConvolverShape): void {
  const { inputs, outputs, tapCount } = shape;
  const convolver = new Convolver(shape);
  const spectra = new FilterPacker(shape).pack(noiseFilters(inputs, outputs, tapCount, 1));
  convolver.setSpectra(spectra);
  const quantum = quantumOf(convolver, inputs, outputs);
  const swapping: Quantum = (index) => {
    if (index % 4 === 0) convolver.setSpectra(spectra);
    quantum(index);
  };
  const label = describeShape(shape) + (shape.swapsOften ? ", always crossfading" : "");
  const plan = planPartitions(shape).stages.map(({ partitions, size }) => `${partitions}×${size}`);
  report(label, timeQuanta([shape.swapsOften ? swapping : quantum])[0], plan.join(" + "));
}

function timeLimiter(channels: number): void {
  const [idle, limiting] = timeQuanta(
    [0.5, 4].map((amplitude) => quantumOf(new Limiter(channels, SAMPLE_RATE), channels, channels, amplitude)),
  );
  report(`limiter, ${channels} channels, idle`, idle);
  report(`limiter, ${channels} channels, limiting`, limiting);
}

console.log("  CPU time per 128-frame quantum, and share of one core at 48 kHz (inputs×outputs×taps):");
compareWithFftJs("growing partitions", { inputs: 2, outputs: 2, tapCount: 4096 });
compareWithFftJs("uniform partitions", { inputs: 2, outputs: 2, tapCount: 4096, swapsOften: true });
timeShape({ inputs: 2, outputs: 2, tapCount: 1024 });
timeShape({ inputs: 2, outputs: 2, tapCount: 1024, swapsOften: true });
timeShape({ inputs: 2, outputs: 15, tapCount: 4096 });
timeShape({ inputs: 4, outputs: 4, tapCount: 8192 });
timeShape({ inputs: 8, outputs: 32, tapCount: 512 });
timeShape({ inputs: 2, outputs: 2, tapCount: 65_536 });
timeShape({ inputs: 2, outputs: 2, tapCount: 2 ** 20 });
timeLimiter(2);
timeLimiter(90);
