/** Tensors are numbered, and pictures are [1][row][column][channel]. */
export type Layer = { inputs: number[]; output: number; activation: "linear" | "relu" | "prelu" } & (
  | { kind: "convolve" | "convolveEach"; stride: number; padding: "same" | "valid" }
  | { kind: "maxPool"; size: number; stride: number; padding: "same" | "valid" }
  | { kind: "pad"; amounts: [number, number][] }
  | { kind: "resize"; size: [number, number]; halfPixelCentres: boolean }
  | { kind: "add" | "activate" }
);

export interface NetworkGraph {
  input: number;
  /** The side of the square picture that it takes. */
  sidePixels: number;
  outputs: number[];
  layers: Layer[];
  /** In the order of their values in the file. */
  weights: { tensor: number; shape: number[] }[];
}

/** IEEE 754 binary16. Weights are finite. */
function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  return (bits >> 15 ? -1 : 1) * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

/** The weights' file holds half-precision numbers and nothing else. */
export function readWeights(graph: NetworkGraph, file: ArrayBuffer): Float32Array[] {
  const counts = graph.weights.map(({ shape }) => shape.reduce((count, side) => count * side, 1));
  if (file.byteLength !== 2 * counts.reduce((sum, count) => sum + count, 0)) {
    throw new Error(
      "its files are cut short, or from another version. Serve this version's face-model folder.",
    );
  }
  const table = Float32Array.from({ length: 65_536 }, (_, bits) => fromHalf(bits));
  const halves = new Uint16Array(file);
  let next = 0;
  return counts.map((count) => new Float32Array(count).map(() => table[halves[next++]]));
}
