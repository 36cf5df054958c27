import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { exportNames, presetNames } from "earfield";
import { describe, expect, it } from "vitest";
import { importFrom } from "./support/build.ts";
import { describeCommands } from "./support/commands.ts";
import { PROJECT_ROOT, RELEASES } from "./support/recorded.ts";
import { describeRoutes } from "./support/server.ts";
import { allowedBy } from "./support/shapes.ts";

const readJson = (path) => JSON.parse(readFileSync(join(PROJECT_ROOT, path), "utf8"));
const missing = (released, today) => released.filter((name) => !today.includes(name));

it("keeps the types of every release", () => {
  const compiler = join(
    PROJECT_ROOT,
    "node_modules/typescript",
    readJson("node_modules/typescript/package.json").bin.tsc,
  );
  const { status, stdout, stderr } = spawnSync(process.execPath, [compiler, "-p", import.meta.dirname], {
    encoding: "utf8",
  });
  expect(stdout + stderr).toBe("");
  expect(status).toBe(0);
});

function expectToAccept(today, released, label) {
  expect(today, label).toBeDefined();
  expect(today.takes, label).toBeOneOf([released.takes, ...(released.takes === "one" ? ["many"] : [])]);
  if (!released.isRequired) expect(today.isRequired, `${label} is required`).toBe(false);
  if (today.choices) expect(missing(released.choices ?? ["anything"], today.choices), label).toEqual([]);
  if (released.short) expect(today.short, label).toBe(released.short);
  if ("byDefault" in released) expect(today.byDefault, label).toEqual(released.byDefault);
}

describe.each(RELEASES)("release $version", ({ read }) => {
  it("has all its entries, exported values, presets and exporters", async () => {
    const [released, { exports }] = [read("names"), readJson("package.json")];
    expect(missing(released.paths, Object.keys(exports))).toEqual([]);
    for (const [specifier, names] of Object.entries(released.values)) {
      const entry = await importFrom(PROJECT_ROOT, exports[specifier.replace("earfield", ".")].default);
      expect(missing(names, Object.keys(entry)), specifier).toEqual([]);
    }
    expect(missing(released.presetNames, presetNames)).toEqual([]);
    expect(missing(released.exportNames, exportNames)).toEqual([]);
  });

  it("has every key, value and range of its rig.schema.json", () => {
    const [released, today] = [read("rig-schema"), allowedBy(readJson("rig.schema.json"))];
    expect(missing(Object.keys(released), Object.keys(today))).toEqual([]);
    for (const [path, [lowest, highest]] of Object.entries(released)) {
      expect(today[path][0] ?? -Infinity, path).toBeLessThanOrEqual(lowest ?? -Infinity);
      expect(today[path][1] ?? Infinity, path).toBeGreaterThanOrEqual(highest ?? Infinity);
    }
  });

  it.each(Object.entries(read("commands")))("has the arguments and flags of %s", async (name, released) => {
    const today = (await describeCommands(PROJECT_ROOT))[name];
    expect(today).toBeDefined();
    expect(missing(released.aliases, today.aliases)).toEqual([]);
    for (const kind of ["arguments", "flags"]) {
      for (const [key, input] of Object.entries(released[kind]))
        expectToAccept(today[kind][key], input, input.name ?? key);
      const added = Object.entries(today[kind]).filter(([key]) => !(key in released[kind]));
      expect(added.filter(([, { isRequired }]) => isRequired)).toEqual([]);
    }
  });

  it("is answered as before on every route of the server", async () => {
    expect(await describeRoutes(PROJECT_ROOT)).toMatchObject(read("routes"));
  });
});
