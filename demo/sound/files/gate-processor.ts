import { GATE_NAME, Gate, type GateCommand } from "./gate.ts";

// The app is compiled for a page, whose types leave out the audio thread's globals.
declare const sampleRate: number;
declare function registerProcessor(name: string, processor: typeof GateProcessor): void;
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}

/** Answers `shut` once nothing more can be heard. */
class GateProcessor extends AudioWorkletProcessor {
  private readonly gate: Gate;
  private lastType: GateCommand["type"] | undefined;

  constructor({ outputChannelCount }: { outputChannelCount: number[] }) {
    super();
    this.gate = new Gate(outputChannelCount[0], sampleRate);
    this.port.onmessage = ({ data }: MessageEvent<GateCommand>) => {
      this.gate.take(data);
      this.lastType = data.type;
    };
  }

  process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    this.gate.process(inputs[0], outputs[0]);
    if (this.lastType === "shut" && this.gate.isShut) {
      this.lastType = undefined;
      this.port.postMessage(null);
    }
    return this.lastType !== "close";
  }
}

registerProcessor(GATE_NAME, GateProcessor);
