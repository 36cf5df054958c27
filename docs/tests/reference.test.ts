// The reference pages list what the code has, once each, and nothing that it lacks.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { createProgram } from "../../src/cli/program.ts";
import { exportNames, presetNames } from "../../src/index.ts";
import { codeSpans, firstColumns, root, tokensOf } from "./manual.ts";

const read = (path) => readFileSync(join(root, path), "utf8");
const namesIn = (tables) => tables.flatMap(({ names }) => names.map((name) => name.split(/[ (]/)[0])).sort();
const { commands } = createProgram();

it("the commands", () => {
  const spans = codeSpans(tokensOf("docs/reference/commands.md"));
  const headings = tokensOf("docs/reference/commands.md").flatMap(({ type, text }) =>
    type === "heading" ? [text] : [],
  );
  for (const name of commands.map((command) => command.name())) {
    expect(headings).toContain(name);
    expect(spans.map((span) => span.split(" ")[0])).toContain(name);
  }
});

it.each(commands.map((command) => [command.name(), command]))("the options of %s", (name, { options }) => {
  const tables = firstColumns("docs/reference/commands.md", "Option").filter(({ heading }) =>
    heading.split(/[ ,]/).includes(name),
  );
  expect(namesIn(tables)).toEqual(
    options.flatMap(({ short, long }) => (short ? [short, long] : long)).sort(),
  );
});

const entries = Object.entries(JSON.parse(read("package.json")).exports)
  .filter(([, target]) => target.types)
  .map(([path, { types }]) => [
    path.replace(".", "earfield"),
    types.replace("dist", "src").replace(".d.", "."),
  ]);

it.each(entries)("the exports of %s", (entry, source) => {
  // An entry holds nothing but lists of names, and types exist only in its text.
  const lists = read(source).match(/(?<=export (type )?\{)[^}]*/g);
  expect(read(source).match(/^export/gm)).toHaveLength(lists.length);
  const exported = lists.flatMap((list) => list.match(/\w+(?=\s*(,|$))/g));
  const tables = firstColumns("docs/reference/library.md", "Export").filter(
    ({ heading }) => heading === entry,
  );
  expect(namesIn(tables)).toEqual(exported.sort());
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
  expect(namesIn(firstColumns("docs/reference/rig.md", "Key")).filter((key) => !words.has(key))).toEqual([]);
});

it("the presets and the exporters", () => {
  expect(namesIn(firstColumns("docs/reference/rig.md", "Name"))).toEqual(presetNames.toSorted());
  expect(namesIn(firstColumns("docs/guides/export.md", "`--for`"))).toEqual(exportNames.toSorted());
});
