import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { importFaults } from "./rules.ts";

const FORMS = [
  'import { a } from "PATH";',
  'import "PATH";',
  'import type { A } from "PATH";',
  'export type { A } from "PATH";',
  'export * from "PATH";',
  'const later = () => import("PATH");',
  "const later = () => import(`PATH`);",
  'type A = import("PATH").A;',
  'require("PATH");',
];

it.each(FORMS)("catches a layer, a circle and a Node module in the form %s", (form) => {
  const faults = importFaults({
    "src/io/a.ts": form.replace("PATH", "../design/b.ts"),
    "src/math/a.ts": form.replace("PATH", "./b.ts"),
    "src/math/b.ts": 'import "./a.ts";',
    "src/load/a.ts": form.replace("PATH", "node:fs"),
  });
  expect(faults).toEqual([
    expect.stringMatching(/^src\/io\/a.ts .* order of the layers/),
    expect.stringMatching(/^src\/load\/a.ts .* Node's modules/),
    "These import in a circle: src/math/a.ts → src/math/b.ts → src/math/a.ts.",
  ]);
});

it.each([
  ["src/load/a.ts", 'import "fs/promises";', /Node's modules/],
  ["demo/a.tsx", 'import "node:os";', /Node's modules/],
  ["worklets/a.ts", 'import "node:os";', /Node's modules/],
  ["src/load/a.ts", 'globalThis.process?.getBuiltinModule?.("os");', /uses getBuiltinModule/],
  ["src/load/a.ts", 'process["getBuiltinModule"]("os");', /uses getBuiltinModule/],
  ["src/node/a.ts", "const { getBuiltinModule } = process;", /uses getBuiltinModule/],
  ["src/io/a.ts", 'import "#host";', /chooses the platform/],
  ["src/index.ts", 'export * from "./node/host.ts";', /order of the layers/],
  ["src/rig/a.ts", 'import "../index.ts";', /order of the layers/],
  ["src/rig/a.ts", 'import "earfield";', /by their paths/],
  ["src/rig/a.ts", 'import "../../demo/a.ts";', /in no layer/],
  ["src/attic/a.ts", "", /in no layer/],
  ["demo/a.tsx", 'import type { A } from "../src/index.ts";', /public entries/],
  ["demo/a.tsx", 'import "earfield/dist/errors.js";', /public entries/],
])("refuses %s with %s", (path, text, message) => {
  expect(importFaults({ [path]: text })).toEqual([expect.stringMatching(message)]);
});

it.each(["demo", "worklets"])("finds a long circle in %s", (folder) => {
  const files = ["ab", "bc", "ca"].map(([from, to]) => [
    `${folder}/${from}.ts`,
    `import type {} from "./${to}.ts";`,
  ]);
  expect(importFaults(Object.fromEntries(files))).toEqual([
    expect.stringMatching(/a.ts → .*b.ts → .*c.ts → /),
  ]);
});

it("allows what keeps the rules, and is not misled by comments or by two ways to one file", () => {
  const faults = importFaults({
    "src/cli/a.ts": 'import "node:fs"; import "../node/a.ts"; import "../math/a.ts";',
    "src/node/a.ts": 'import "node:os"; import "../math/a.ts";',
    "src/math/a.ts": 'import "../geometry/a.ts"; import "fft.js"; // import "node:fs"; getBuiltinModule',
    "src/load/load-options.ts": 'import "#host";',
    "demo/a.tsx": 'import "earfield"; import "earfield/web"; import "./ui/b.tsx"; const view = <p />;',
  });
  expect(faults).toEqual([]);
});

it("fails as a command on a source file, and spares a test", () => {
  const root = mkdtempSync(join(tmpdir(), "earfield-imports-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const folder of ["src/io", "worklets", "demo"]) mkdirSync(join(root, folder), { recursive: true });
  for (const name of ["a.ts", "b.test.ts"]) writeFileSync(join(root, "src/io", name), 'import "node:fs";');
  const command = ["--import", "tsx", join(import.meta.dirname, "check.ts"), root];
  const { status, stderr } = spawnSync(process.execPath, command, { encoding: "utf8" });
  expect([status, stderr.match(/^src\S+/gm)]).toEqual([1, ["src/io/a.ts"]]);
});
