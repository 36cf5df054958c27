import { Convolver, type ConvolverShape } from "../src/dsp/convolver/convolver.ts";
import { FilterPacker } from "../src/dsp/convolver/filter-packer.ts";
import { errorDb, processInBlocks } from "../test-support/convolution.ts";
import { QUANTUM_FRAMES, SAMPLE_RATE, type Trial, trialOf } from "./peers/peer.ts";

/**
 * Our convolver in a worklet, the same followed by an empty loop, a worklet that does nothing, the browser's
 * ConvolverNodes, or no node at all.
 */
export type Contender = "convolver" | "convolver and loop" | "empty" | "nodes" | "none";

function bufferOf(channels: Float32Array[]): AudioBuffer {
  const [numberOfChannels, length] = [channels.length, channels[0].length];
  const buffer = new AudioBuffer({ numberOfChannels, length, sampleRate: SAMPLE_RATE });
  for (const [index, channel] of channels.entries()) buffer.getChannelData(index).set(channel);
  return buffer;
}

/** The fewest nodes: one for each 2×2 block of the matrix. The number of inputs must be even. */
function throughNodes(source: AudioNode, { filters: { inputs, outputs, taps } }: Trial): AudioNode {
  const { context } = source;
  const channels = source.connect(context.createChannelSplitter(inputs));
  const sums = context.createChannelMerger(outputs);
  for (let input = 0; input < inputs; input += 2) {
    const pair = inputs === 2 ? source : context.createChannelMerger(2);
    if (pair !== source) for (const side of [0, 1]) channels.connect(pair, input + side, side);
    for (let output = 0; output < outputs; output += 2) {
      const targets = output + 1 < outputs ? [output, output + 1] : [output];
      const paths = [input, input + 1].flatMap((from) => targets.map((to) => taps[from * outputs + to]));
      const node = new ConvolverNode(context, { disableNormalization: true, buffer: bufferOf(paths) });
      pair.connect(node);
      if (inputs === 2 && outputs === 2) return node;
      const sides = node.connect(context.createChannelSplitter(2));
      for (const side of [0, 1]) sides.connect(sums, side, targets[side] ?? output);
    }
  }
  return sums;
}

async function createGraph(contender: Contender, trial: Trial, channels: number, frames: number) {
  const { shape, filters, signals } = trial;
  const context = new OfflineAudioContext(channels, frames, SAMPLE_RATE);
  context.destination.channelInterpretation = "discrete";
  const source = new AudioBufferSourceNode(context, { buffer: bufferOf(signals), loop: true });
  source.start();
  if (contender === "nodes" || contender === "none") {
    (contender === "nodes" ? throughNodes(source, trial) : source).connect(context.destination);
    return context;
  }
  await context.audioWorklet.addModule("/processor.js");
  const node = new AudioWorkletNode(context, contender === "empty" ? "empty" : "convolver", {
    outputChannelCount: [shape.outputs],
    processorOptions: { shape, spectra: new FilterPacker(shape).pack(filters) },
  });
  const last =
    contender === "convolver and loop" ? node.connect(new AudioWorkletNode(context, "loop")) : node;
  source.connect(node);
  last.connect(context.destination);
  return context;
}

/** How far a contender's output is from that of the convolver called directly. */
export async function differenceDb(contender: Contender, shape: ConvolverShape): Promise<number> {
  const trial = trialOf(shape);
  const context = await createGraph(contender, trial, shape.outputs, trial.signals[0].length);
  const rendered = await context.startRendering();
  const convolver = new Convolver(shape);
  convolver.setFilters(trial.filters);
  const expected = processInBlocks(convolver, trial.signals, shape.outputs, [QUANTUM_FRAMES]);
  return errorDb(
    expected.map((_, output) => rendered.getChannelData(output)),
    expected,
  );
}

let paused: OfflineAudioContext;

/** Builds a graph with room for `quanta`, and pauses it at the start. One channel is kept, to spare memory. */
export async function start(contender: Contender, shape: ConvolverShape, quanta: number): Promise<void> {
  paused = await createGraph(contender, trialOf(shape), 1, (quanta + 16) * QUANTUM_FRAMES);
  const pause = paused.suspend(0);
  void paused.startRendering();
  await pause;
}

/** Renders some quanta, and pauses again. */
export async function advance(quanta: number): Promise<void> {
  const pause = paused.suspend(paused.currentTime + ((quanta - 0.5) * QUANTUM_FRAMES) / SAMPLE_RATE);
  await Promise.all([paused.resume(), pause]);
}
