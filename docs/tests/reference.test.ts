// The reference pages list what the code has, once each, and nothing that it lacks.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { createProgram } from "../../src/cli/program.ts";
import { exportNames, presetNames } from "../../src/index.ts";
import { codeSpans, root, tableRows, tokensOf } from "./manual.ts";

const read = (path) => readFileSync(join(root, path), "utf8");
const namesIn = (rows) => rows.flatMap(({ names }) => names.map((name) => name.split(/[ (]/)[0])).sort();
const { commands } = createProgram();

const COMMANDS_PAGE = "docs/reference/commands.md";

it("the commands", () => {
  const headings = tokensOf(COMMANDS_PAGE).filter(({ type, depth }) => type === "heading" && depth === 2);
  expect(headings.map(({ text }) => text).sort()).toEqual(commands.map((command) => command.name()).sort());
});

it.each(commands.map((command) => [command.name(), command]))("the options of %s", (name, { options }) => {
  // A row belongs to the commands in its own column for them, or else to those in the heading above it.
  const rows = tableRows(COMMANDS_PAGE, "Option").filter(({ heading, cells }) =>
    (cells.Commands ?? heading).split(/[ ,]/).includes(name),
  );
  expect(namesIn(rows)).toEqual(options.flatMap(({ short, long }) => (short ? [short, long] : long)).sort());
});

/** Every key and every named value in a JSON Schema. */
function wordsOf(schema) {
  if (typeof schema !== "object" || schema === null) return [];
  const values = [schema.const, ...(schema.enum ?? [])].filter((value) => typeof value === "string");
  return [...Object.keys(schema.properties ?? {}), ...values, ...Object.values(schema).flatMap(wordsOf)];
}

it("the rig's keys and their named values", () => {
  const words = new Set(wordsOf(JSON.parse(read("rig.schema.json"))));
  const described = codeSpans(tokensOf("docs/reference/rig.md")).map((span) => span.replaceAll('"', ""));
  expect([...words].filter((word) => !described.includes(word))).toEqual([]);
  expect(namesIn(tableRows("docs/reference/rig.md", "Key")).filter((key) => !words.has(key))).toEqual([]);
});

it("the presets and the exporters", () => {
  expect(namesIn(tableRows("docs/reference/rig.md", "Name"))).toEqual(presetNames.toSorted());
  expect(namesIn(tableRows("docs/guides/export.md", "`--for`"))).toEqual(exportNames.toSorted());
});
