import type { Backend, Tensor } from "./kernels.ts";
import { type Layer, type NetworkGraph, readWeights } from "./network-file.ts";

export interface Network {
  sidePixels: number;
  /** `fill` writes the picture as [row][column][red, green, blue]. The outputs last until the next run. */
  run(fill: (input: Float32Array) => void): Float32Array[];
}

type Step = [output: Tensor, run: () => void];
/** The backend's codes. */
const FLOAT32 = 0;
const FUSED = { linear: 0, relu: 1, prelu: 3 };

function plan({ kernels, allocate }: Backend, layer: Layer, [x, second, bias]: Tensor[]): Step {
  const [rows, columns, channels] = x.shape;
  switch (layer.kind) {
    case "convolve":
    case "convolveEach": {
      const { stride } = layer;
      const [size, isSame, outputs] = [second.shape[0], layer.padding === "same", bias.shape[0]];
      const shrink = (side: number): number => Math.ceil((isSame ? side : side - size + 1) / stride);
      const y = allocate([shrink(rows), shrink(columns), outputs]);
      const kernel = layer.kind === "convolve" ? kernels.FusedConv2D : kernels.FusedDepthwiseConv2D;
      const operands = [x.id, 1, rows, columns, second.id, size, size, bias.id];
      // Four paddings, whether to pad as TensorFlow does instead, two dilations and two strides.
      const window = [0, 0, 0, 0, Number(isSame && size > 1), 1, 1, stride, stride];
      const numbers = [...operands, ...window, channels, outputs, FUSED[layer.activation], 0, 0, y.id];
      return [y, () => kernel(...numbers)];
    }
    case "maxPool": {
      const { size, stride } = layer;
      const y = allocate([rows / stride, columns / stride, channels]);
      const window = [size, size, 0, 0, 0, 0, 1, 1, stride, stride];
      return [y, () => kernels.MaxPool(x.id, 1, rows, columns, ...window, channels, channels, y.id)];
    }
    case "resize": {
      const y = allocate([...layer.size, channels]);
      const centres = Number(layer.halfPixelCentres);
      return [y, () => kernels.ResizeBilinear(x.id, 1, ...x.shape, ...layer.size, 0, centres, y.id)];
    }
    case "pad": {
      const [, [top], [left], [front]] = layer.amounts;
      const y = allocate(
        x.shape.map((side, axis) => side + layer.amounts[axis + 1][0] + layer.amounts[axis + 1][1]),
      );
      const copy = (): void => {
        const heap = new Float32Array(kernels.memory.buffer);
        for (let row = 0, from = x.address / 4; row < rows; row++) {
          let to = y.address / 4 + ((row + top) * y.shape[1] + left) * y.shape[2] + front;
          for (let column = 0; column < columns; column++, from += channels, to += y.shape[2]) {
            heap.copyWithin(to, from, from + channels);
          }
        }
      };
      return [y, copy];
    }
    case "add": {
      const [y, length] = [allocate(x.shape), allocate([1])];
      new Uint32Array(kernels.memory.buffer, length.address, 1).fill(rows * columns * channels);
      const add = (): void => {
        kernels.Add(x.id, length.address, 1, second.id, length.address, 1, FLOAT32, y.id);
        if (layer.activation === "relu") kernels.Relu(y.id, FLOAT32, y.id);
      };
      return [y, add];
    }
    case "activate": {
      const y = allocate(x.shape);
      return [y, () => (second ? kernels.Prelu(x.id, second.id, y.id) : kernels.Relu(x.id, FLOAT32, y.id))];
    }
  }
}

export function createNetwork(backend: Backend, graph: NetworkGraph, weightsFile: ArrayBuffer): Network {
  const { sidePixels } = graph;
  const tensors: Tensor[] = [];
  tensors[graph.input] = backend.allocate([sidePixels, sidePixels, 3]);
  readWeights(graph, weightsFile).forEach((values, index) => {
    const { tensor, shape } = graph.weights[index];
    tensors[tensor] = backend.allocate(shape);
    tensors[tensor].values().set(values);
  });
  const steps = graph.layers.map((layer) => {
    const [output, step] = plan(
      backend,
      layer,
      layer.inputs.map((input) => tensors[input]),
    );
    tensors[layer.output] = output;
    return step;
  });
  return {
    sidePixels,
    run(fill) {
      fill(tensors[graph.input].values());
      for (const step of steps) step();
      return graph.outputs.map((output) => tensors[output].values());
    },
  };
}
