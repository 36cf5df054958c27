/**
 * What is used of TensorFlow.js's WebAssembly backend, which wraps XNNPACK. Tensors are named by number.
 * MediaPipe's own runtime is four times the size, and needs WebGL and 'unsafe-eval'.
 */
type Kernel = (...numbers: number[]) => void;
export type Kernels = { memory: WebAssembly.Memory; malloc(bytes: number): number } & Record<
  | "__wasm_call_ctors"
  | "init"
  | "register_tensor"
  | "FusedConv2D"
  | "FusedDepthwiseConv2D"
  | "MaxPool"
  | "ResizeBilinear"
  | "Add"
  | "Relu"
  | "Prelu",
  Kernel
>;

export interface Tensor {
  id: number;
  address: number;
  shape: number[];
  /** A new view each time, because the memory may have grown. */
  values(): Float32Array;
}

export interface Backend {
  kernels: Kernels;
  allocate(shape: number[]): Tensor;
}

const PAGE_BYTES = 65_536;
/** XNNPACK reads a little past the end of its inputs. */
const SPARE_BYTES = 64;

/** The module is used without its JavaScript, so that a network is laid out once and then never allocates. */
export async function startBackend(wasm: ArrayBuffer): Promise<Backend> {
  const fail = (): never => {
    throw new Error("its WebAssembly stopped. Reload the page.");
  };
  const { instance } = await WebAssembly.instantiate(wasm, {
    env: {
      abort: fail,
      emscripten_get_heap_max: () => 2 ** 30,
      emscripten_memcpy_big: (to: number, from: number, bytes: number) =>
        new Uint8Array(kernels.memory.buffer).copyWithin(to, from, from + bytes),
      emscripten_resize_heap: (bytes: number) =>
        kernels.memory.grow(Math.ceil((bytes - kernels.memory.buffer.byteLength) / PAGE_BYTES) + 64),
    },
    wasi_snapshot_preview1: { fd_close: fail, fd_write: fail, fd_seek: fail },
  });
  const kernels = instance.exports as unknown as Kernels;
  kernels.__wasm_call_ctors();
  kernels.init();
  let lastId = 0;
  return {
    kernels,
    allocate(shape) {
      const length = shape.reduce((count, side) => count * side, 1);
      const [id, address] = [++lastId, kernels.malloc(4 * length + SPARE_BYTES)];
      kernels.register_tensor(id, length, address);
      const values = (): Float32Array => new Float32Array(kernels.memory.buffer, address, length);
      values().fill(0);
      return { id, address, shape, values };
    },
  };
}
