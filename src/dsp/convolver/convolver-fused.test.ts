import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const PROBE = fileURLToPath(new URL("../../../test-support/fused-probe.ts", import.meta.url));
/** Later versions have relaxed SIMD without it. */
const FLAGS = Number.parseInt(process.versions.node, 10) < 22 ? ["--experimental-wasm-relaxed-simd"] : [];

test("the kernels with fused multiply-adds, and those without, equal direct convolution", () => {
  const run = (kernels) =>
    JSON.parse(
      execFileSync(process.execPath, [...FLAGS, "--import", "tsx", PROBE, kernels], { encoding: "utf8" }),
    );
  for (const kernels of ["fused", "plain"]) {
    const { used, errorDb } = run(kernels);
    expect(used).toBe(kernels);
    expect(errorDb).toBeLessThan(-120);
  }
});
