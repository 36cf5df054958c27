import { BLEND_WASM } from "../generated/kernels.ts";
import { FLOAT_BYTES, instantiate, type KernelInstance, MemoryLayout } from "./wasm.ts";

interface BlendKernels {
  addFour(sum: number, floats: number, ...addressesAndWeights: number[]): void;
}

/** One blend's vectors must all fit at once. */
const LEAST_SLOTS = 16;

/** Keeps vectors that are slow to compute, and blends them on SIMD. The least recently used makes way. */
export class BlendCache {
  private readonly wasm: KernelInstance<BlendKernels>;
  private readonly paddedFloats: number;
  private readonly sum: number;
  private readonly freeAddresses: number[];
  /** By key, in order of use. */
  private readonly addresses = new Map<number, number>();

  constructor(
    private readonly floats: number,
    maxBytes: number,
    private readonly compute: (key: number) => ArrayLike<number>,
  ) {
    const layout = new MemoryLayout();
    this.paddedFloats = 4 * Math.ceil(floats / 4);
    this.sum = layout.reserve(this.paddedFloats);
    const slots = Math.max(LEAST_SLOTS, Math.floor(maxBytes / floats / FLOAT_BYTES));
    this.freeAddresses = Array.from({ length: slots }, () => layout.reserve(this.paddedFloats));
    this.wasm = instantiate(BLEND_WASM, layout);
  }

  /** Σ weight · vector, for at most 16 terms. The result is overwritten by the next call. */
  blend(terms: readonly { key: number; weight: number }[]): Float32Array {
    const { heap, kernels } = this.wasm;
    const sum = heap.subarray(this.sum / FLOAT_BYTES, this.sum / FLOAT_BYTES + this.floats);
    // Not chained: once optimised, Firefox 153 returns the whole heap from `subarray().fill()`.
    sum.fill(0);
    const pairs = terms.flatMap(({ key, weight }) => [this.addressOf(key), weight]);
    while (pairs.length % 8 !== 0) pairs.push(pairs[0], 0);
    for (let at = 0; at < pairs.length; at += 8)
      kernels.addFour(this.sum, this.paddedFloats, ...pairs.slice(at, at + 8));
    return sum;
  }

  private addressOf(key: number): number {
    let address = this.addresses.get(key);
    if (address === undefined) {
      const vector = this.compute(key);
      address = this.freeAddresses.pop() ?? this.evictOldest();
      this.wasm.heap.set(vector, address / FLOAT_BYTES);
    }
    this.addresses.delete(key);
    this.addresses.set(key, address);
    return address;
  }

  private evictOldest(): number {
    const [[key, address]] = this.addresses;
    this.addresses.delete(key);
    return address;
  }
}
