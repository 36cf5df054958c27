import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { unlessFresh } from "./unless-fresh.ts";

/** The step copies one file to another. */
function setUp() {
  const folder = mkdtempSync(join(tmpdir(), "earfield-fresh-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [source, output] = ["source", "output"].map((name) => join(folder, name));
  const copied = [];
  const build = (meanwhile = () => {}) =>
    unlessFresh([source], output, async () => {
      meanwhile();
      copied.push(readFileSync(source, "utf8"));
      writeFileSync(output, copied.at(-1));
    });
  writeFileSync(source, "first");
  return { source, output, copied, build };
}

test("a step runs again only when its source or its output has changed", async () => {
  const { source, output, copied, build } = setUp();
  await build();
  await build();
  writeFileSync(source, "second");
  await build();
  rmSync(output);
  await build();
  expect(copied).toEqual(["first", "second", "second"]);
});

test("an edit that is made during a step, and then undone, does not stay in the output", async () => {
  const { source, output, build } = setUp();
  await build(() => writeFileSync(source, "edited"));
  writeFileSync(source, "first");
  await build();
  expect(readFileSync(output, "utf8")).toBe("first");
});
