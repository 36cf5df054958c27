import { EarfieldError } from "../errors.ts";

export const FLOAT_BYTES = 4;
const CACHE_LINE_BYTES = 64;
const PAGE_BYTES = 65_536;

/** Hands out byte addresses in a kernel's memory before that memory exists, so that it never has to grow. */
export class MemoryLayout {
  byteLength = CACHE_LINE_BYTES;

  reserve(floats: number): number {
    const address = this.byteLength;
    this.byteLength += Math.ceil((floats * FLOAT_BYTES) / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
    return address;
  }
}

export interface KernelInstance<Kernels> {
  kernels: Kernels;
  /** The instance's whole memory. Kernels take byte addresses: divide by `FLOAT_BYTES` to index this. */
  heap: Float32Array;
}

const compiledModules = new Map<readonly number[], WebAssembly.Module>();

function compile(wasm: readonly number[]): WebAssembly.Module {
  let module = compiledModules.get(wasm);
  if (!module) {
    try {
      module = new WebAssembly.Module(Uint8Array.from(wasm));
    } catch (cause) {
      throw new EarfieldError(
        "WebAssembly SIMD could not be compiled here. Use a current browser or Node 20, and if the page " +
          "has a Content-Security-Policy, add 'wasm-unsafe-eval' to its script-src.",
        { cause },
      );
    }
    compiledModules.set(wasm, module);
  }
  return module;
}

/** Synchronous, because a worklet's constructor cannot wait. */
export function instantiate<Kernels>(wasm: readonly number[], layout: MemoryLayout): KernelInstance<Kernels> {
  const module = compile(wasm);
  const pages = Math.ceil(layout.byteLength / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  const instance = new WebAssembly.Instance(module, { env: { memory } });
  return { kernels: instance.exports as Kernels, heap: new Float32Array(memory.buffer) };
}
