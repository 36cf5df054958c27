// Run where there is relaxed SIMD. With the argument "plain", it plays a runtime that has none. Prints, as JSON, which
// kernels the convolver compiled, and how far its output is from direct convolution.

import { Convolver } from "../src/dsp/convolver/convolver.ts";
import { FUSED_CONVOLVER_WASM } from "../src/generated/kernels.ts";
import { convolveDirectly, errorDb, noiseChannels, noiseFilters, processInBlocks } from "./convolution.ts";

if (process.argv[2] === "plain") WebAssembly.validate = () => false;
let used = "none";
WebAssembly.Module = class extends WebAssembly.Module {
  constructor(bytes: Uint8Array<ArrayBuffer>) {
    super(bytes);
    used = bytes.join() === FUSED_CONVOLVER_WASM.join() ? "fused" : "plain";
  }
};

const filters = noiseFilters(2, 3, 2500, 1);
const signals = noiseChannels(2, 4096, 2);
const convolver = new Convolver({ inputs: 2, outputs: 3, tapCount: 2500 });
convolver.setFilters(filters);
const actual = processInBlocks(convolver, signals, 3, [128]);
console.log(JSON.stringify({ used, errorDb: errorDb(actual, convolveDirectly(filters, signals)) }));
