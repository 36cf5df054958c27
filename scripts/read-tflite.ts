import type { Layer, NetworkGraph } from "../src/devices/camera/vision/network-file.ts";

/** A FlatBuffers table. Fields are numbered as in TensorFlow Lite's schema.fbs. */
class Table {
  private readonly file: Buffer;
  private readonly at: number;

  constructor(file: Buffer, pointer: number) {
    this.file = file;
    this.at = pointer + file.readUInt32LE(pointer);
  }

  private find(field: number): number {
    const index = this.at - this.file.readInt32LE(this.at);
    const isListed = 4 + 2 * field < this.file.readUInt16LE(index);
    const offset = isListed ? this.file.readUInt16LE(index + 4 + 2 * field) : 0;
    return offset && this.at + offset;
  }

  private vector(field: number): { start: number; length: number } {
    const pointer = this.find(field);
    if (!pointer) return { start: 0, length: 0 };
    const at = pointer + this.file.readUInt32LE(pointer);
    return { start: at + 4, length: this.file.readUInt32LE(at) };
  }

  integer(field: number, bytes: 1 | 4): number {
    const at = this.find(field);
    return at && this.file.readIntLE(at, bytes);
  }

  integers(field: number): number[] {
    const { start, length } = this.vector(field);
    return Array.from({ length }, (_, index) => this.file.readInt32LE(start + 4 * index));
  }

  bytes(field: number): ArrayBuffer {
    const { start, length } = this.vector(field);
    return Uint8Array.from(this.file.subarray(start, start + length)).buffer;
  }

  table(field: number): Table {
    return new Table(this.file, this.find(field));
  }

  tables(field: number): Table[] {
    const { start, length } = this.vector(field);
    return Array.from({ length }, (_, index) => new Table(this.file, start + 4 * index));
  }
}

const OPERATOR = {
  add: 0,
  convolve: 3,
  convolveEach: 4,
  dequantise: 6,
  maxPool: 17,
  relu: 19,
  reshape: 22,
  resize: 23,
  pad: 34,
  prelu: 54,
};

/** The layers that the named outputs need, with their half-precision weights in TensorFlow.js's order. */
export function readTflite(
  file: Buffer,
  outputNames: string[],
): { graph: NetworkGraph; weights: Uint16Array<ArrayBuffer> } {
  const model = new Table(file, 0);
  const codes = model.tables(1).map((code) => Math.max(code.integer(0, 1), code.integer(3, 4)));
  const [subgraph] = model.tables(2);
  const [tensors, buffers] = [subgraph.tables(0), model.tables(4)];
  const makers = new Map(subgraph.tables(3).map((operator) => [operator.integers(2)[0], operator]));
  const [input] = subgraph.integers(1);
  const dataOf = (tensor: number): ArrayBuffer => buffers[tensors[tensor].integer(2, 4)].bytes(0);
  const graph: NetworkGraph = {
    input,
    sidePixels: tensors[input].integers(0)[1],
    outputs: [],
    layers: [],
    weights: [],
  };
  const halves: number[] = [];

  function addWeights(tensor: number, role?: "convolve" | "convolveEach"): number {
    const maker = makers.get(tensor);
    if (!maker || codes[maker.integer(0, 4)] !== OPERATOR.dequantise)
      throw new Error("Weights must be halves.");
    const values = new Uint16Array(dataOf(maker.integers(1)[0]));
    const stored = tensors[tensor].integers(0);
    // Filters are stored as [output][row][column][input], and those for each channel as [1][row][column][channel].
    const [outputs, size] = role ? [stored[0], values.length / stored[0]] : [1, values.length];
    for (let index = 0; index < size; index++) {
      for (let output = 0; output < outputs; output++) halves.push(values[output * size + index]);
    }
    graph.weights.push({ tensor, shape: role ? [...stored.slice(1), outputs] : [values.length] });
    return tensor;
  }

  function toLayer(operator: Table, output: number): Layer {
    const [code, [first, second, third]] = [codes[operator.integer(0, 4)], operator.integers(1)];
    const option = (field: number, bytes: 1 | 4): number => operator.table(4).integer(field, bytes);
    const fused = (field: number): "linear" | "relu" => (option(field, 1) ? "relu" : "linear");
    const window = () => ({ padding: option(0, 1) ? "valid" : "same", stride: option(1, 4) }) as const;
    const base = { inputs: [visit(first)], output, activation: "linear" as const };
    switch (code) {
      case OPERATOR.convolve:
      case OPERATOR.convolveEach: {
        const kind = code === OPERATOR.convolve ? "convolve" : "convolveEach";
        const inputs = [...base.inputs, addWeights(second, kind), addWeights(third)];
        return { ...base, ...window(), kind, inputs, activation: fused(kind === "convolve" ? 3 : 4) };
      }
      case OPERATOR.add:
        return { ...base, kind: "add", inputs: [...base.inputs, visit(second)], activation: fused(0) };
      case OPERATOR.maxPool:
        return { ...base, ...window(), kind: "maxPool", size: option(3, 4) };
      case OPERATOR.relu:
        return { ...base, kind: "activate", activation: "relu" };
      case OPERATOR.prelu:
        return {
          ...base,
          kind: "activate",
          inputs: [...base.inputs, addWeights(second)],
          activation: "prelu",
        };
      case OPERATOR.pad: {
        const flat = new Int32Array(dataOf(second));
        return { ...base, kind: "pad", amounts: [0, 2, 4, 6].map((at) => [flat[at], flat[at + 1]]) };
      }
      case OPERATOR.resize: {
        const [rows, columns] = new Int32Array(dataOf(second));
        return { ...base, kind: "resize", size: [rows, columns], halfPixelCentres: option(3, 1) !== 0 };
      }
      default:
        throw new Error(`TensorFlow Lite's operator ${code} is not supported.`);
    }
  }

  /** Adds the layers that make a tensor. Outputs are read flat, so a reshaped one is its own source. */
  function visit(tensor: number): number {
    const maker = makers.get(tensor);
    if (!maker || graph.layers.some(({ output }) => output === tensor)) return tensor;
    if (codes[maker.integer(0, 4)] === OPERATOR.reshape) return visit(maker.integers(1)[0]);
    graph.layers.push(toLayer(maker, tensor));
    return tensor;
  }

  const names = tensors.map((tensor) => Buffer.from(tensor.bytes(3)).toString());
  graph.outputs = outputNames.map((name) => {
    if (names.includes(name)) return visit(names.indexOf(name));
    throw new Error(`The model has no ${name}, but ${subgraph.integers(2).map((tensor) => names[tensor])}.`);
  });
  return { graph, weights: Uint16Array.from(halves) };
}
