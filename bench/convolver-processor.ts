import { Convolver, type ConvolverShape } from "../src/dsp/convolver/convolver.ts";
import { EMPTY_TURNS, emptyLoop } from "./empty-loop.ts";

// The benchmarks are checked against the DOM's types, which lack the worklet's scope.
declare const AudioWorkletProcessor: new () => object;
declare function registerProcessor(name: string, processor: unknown): void;

class ConvolverProcessor extends AudioWorkletProcessor {
  private readonly convolver: Convolver;

  constructor({ processorOptions }: { processorOptions: { shape: ConvolverShape; spectra: Float32Array } }) {
    super();
    this.convolver = new Convolver(processorOptions.shape);
    this.convolver.setSpectra(processorOptions.spectra);
  }

  process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    this.convolver.process(inputs[0], outputs[0]);
    return true;
  }
}

class EmptyProcessor extends AudioWorkletProcessor {
  process(): boolean {
    return true;
  }
}

class LoopProcessor extends AudioWorkletProcessor {
  process(): boolean {
    return emptyLoop(EMPTY_TURNS) >= 0;
  }
}

registerProcessor("loop", LoopProcessor);
registerProcessor("convolver", ConvolverProcessor);
registerProcessor("empty", EmptyProcessor);
