// Compiles the kernels into array literals, since a worklet has neither fetch nor atob to load them with.
// Plain JavaScript in a process of its own: passing the compiler through tsx takes longer than compiling.
import { mkdir, rename, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";

// The compiler's optimiser is itself WebAssembly, and runs too briefly to repay being optimised by V8.
setFlagsFromString("--no-wasm-dynamic-tiering");
setFlagsFromString("--no-wasm-tier-up");
const { default: asc } = await import("assemblyscript/asc");

const KERNEL_FOLDER = fileURLToPath(new URL("../src/dsp/kernels/", import.meta.url));
const GENERATED_FILE = fileURLToPath(new URL("../src/generated/kernels.ts", import.meta.url));

/** Exported constant → entry file and any flags of its own. Each becomes a WebAssembly module. */
const MODULES = {
  CONVOLVER_WASM: ["convolver.ts"],
  FUSED_CONVOLVER_WASM: ["convolver.ts", "--enable", "relaxed-simd"],
  LIMITER_WASM: ["limiter.ts"],
  BLEND_WASM: ["blend.ts"],
  DENSE_WASM: ["dense.ts"],
  RINGS_WASM: ["rings.ts"],
};

const COMPILER_FLAGS = ["-O3", "--converge", "--noAssert", "--enable", "simd", "--runtime", "stub"];

/**
 * @param {string[]} module
 * @returns {Promise<Uint8Array>}
 */
async function compile([entry, ...flags]) {
  /** @type {Uint8Array | undefined} */
  let wasm;
  const { error, stderr } = await asc.main(
    [
      entry,
      "--baseDir",
      KERNEL_FOLDER,
      "--outFile",
      "kernel.wasm",
      "--importMemory",
      ...COMPILER_FLAGS,
      ...flags,
    ],
    {
      writeFile(_name, contents) {
        if (typeof contents !== "string") wasm = contents;
      },
    },
  );
  if (error || !wasm) throw new Error(`Could not compile the kernel ${entry}:\n${stderr.toString()}`);
  return wasm;
}

const lines = ["// Generated from src/dsp/kernels by scripts/build-kernels.js. Do not edit."];
for (const [name, entry] of Object.entries(MODULES)) {
  lines.push(`export const ${name}: readonly number[] = [${(await compile(entry)).join(",")}];`);
}
await mkdir(dirname(GENERATED_FILE), { recursive: true });
// Renamed into place, so that a watching bundler never reads half a file.
const partialFile = `${GENERATED_FILE}.${process.pid}.partial`;
await writeFile(partialFile, `${lines.join("\n")}\n`);
await rename(partialFile, GENERATED_FILE);
