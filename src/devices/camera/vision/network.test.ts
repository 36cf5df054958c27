import fc from "fast-check";
import { expect, it } from "vitest";
import { faceModelFiles } from "../../../../scripts/face-model-files.ts";
import { loadFaceNetworks } from "./face-networks.ts";
import { startBackend } from "./kernels.ts";
import { createNetwork } from "./network.ts";
import { readWeights } from "./network-file.ts";
import { cutOut, pointIn } from "./picture.ts";

const files = faceModelFiles();

it("convolves as the definition does, with TensorFlow's padding", async () => {
  const backend = await startBackend(files["kernels.wasm"].buffer);
  const shapes = fc.record({
    side: fc.integer({ min: 3, max: 9 }),
    size: fc.constantFrom(1, 3),
    stride: fc.constantFrom(1, 2),
    kind: fc.constantFrom("convolve", "convolveEach"),
  });
  const check = ({ side, size, stride, kind }) => {
    const isEach = kind === "convolveEach";
    const [depth, outputs] = isEach ? [1, 3] : [5, 5];
    const graph = {
      input: 0,
      sidePixels: side,
      outputs: [3],
      layers: [{ kind, stride, padding: "same", inputs: [0, 1, 2], output: 3, activation: "linear" }],
      weights: [
        { tensor: 1, shape: [size, size, 3, depth] },
        { tensor: 2, shape: [outputs] },
      ],
    };
    const halves = Uint16Array.from(
      { length: size * size * 3 * depth + outputs },
      (_, at) => (at * 40_503) & 0xbbff,
    );
    const [filter, bias] = readWeights(graph, halves.buffer);
    const input = Float32Array.from({ length: 3 * side * side }, (_, at) => Math.sin(at * at));
    const [output] = createNetwork(backend, graph, halves.buffer).run((into) => into.set(input));
    const outSide = Math.ceil(side / stride);
    const before = Math.floor(Math.max((outSide - 1) * stride + size - side, 0) / 2);
    expect(output).toHaveLength(outSide * outSide * outputs);
    output.forEach((value, at) => {
      const [band, cell] = [at % outputs, Math.floor(at / outputs)];
      let sum = bias[band];
      for (let tap = 0; tap < size * size; tap++) {
        const row = Math.floor(cell / outSide) * stride + Math.floor(tap / size) - before;
        const column = (cell % outSide) * stride + (tap % size) - before;
        if (Math.min(row, column) < 0 || Math.max(row, column) >= side) continue;
        for (const from of isEach ? [band] : [0, 1, 2]) {
          sum +=
            input[3 * (row * side + column) + from] * filter[(3 * tap + from) * depth + (isEach ? 0 : band)];
        }
      }
      expect(value).toBeCloseTo(sum, 5);
    });
  };
  fc.assert(fc.property(shapes, check), { seed: 1, numRuns: 30 });
});

it("refuses weights that are cut short", async () => {
  const read = async (name) => files[name].buffer.slice(0, name === "mesh.bin" ? 1000 : undefined);
  await expect(loadFaceNetworks(read)).rejects.toThrow(/cut short/);
});

it("cuts out the very points that landmarks are mapped back to", () => {
  // Red is x and green is y, at the centres of the pixels.
  const data = new Uint8Array(4 * 256 * 256).map((_, at) => [(at >> 2) & 255, at >> 10, 255, 255][at & 3]);
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const regions = fc.record({
    x: between(130, 160),
    y: between(130, 160),
    side: between(4, 120),
    clockwiseRad: between(-3, 3),
  });
  const check = (region) => {
    const square = new Float32Array(3 * 16 * 16);
    cutOut({ width: 256, height: 256, data }, region, square, 0);
    const [x, y] = pointIn(region, 3.5 / 16 - 0.5, 12.5 / 16 - 0.5);
    expect(255 * square[3 * (12 * 16 + 3)]).toBeCloseTo(x - 0.5, 3);
    expect(255 * square[3 * (12 * 16 + 3) + 1]).toBeCloseTo(y - 0.5, 3);
  };
  fc.assert(fc.property(regions, check), { seed: 1 });
});
