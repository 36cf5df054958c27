// The manual's code and data, against the built package as a user's project sees it.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { readPoseFile } from "../../src/io/pose-file.ts";
import { parseRigText } from "../../src/rig/parse-rig.ts";
import { parseSceneText } from "../../src/scene/scene-schema.ts";
import { blocks, blocksIn, root } from "./manual.ts";

const project = mkdtempSync(join(tmpdir(), "earfield-examples-"));
const scripts = blocksIn("ts", "js").map((block) => ({
  ...block,
  file: `${basename(block.page, ".md")}-${block.number}.${block.language}`,
}));
const NEEDS_A_BROWSER = /from "earfield\/(web|tracking)"/;

function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: project, encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

beforeAll(() => {
  mkdirSync(join(project, "node_modules"));
  symlinkSync(root, join(project, "node_modules/earfield"), "junction");
  symlinkSync(join(root, "node_modules/tone"), join(project, "node_modules/tone"), "junction");
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  for (const { file, code } of scripts) writeFileSync(join(project, file), code);
});

afterAll(() => rmSync(project, { recursive: true }));

it("every fenced block is in a language that is tested", () => {
  const tested = ["ts", "js", "json", "jsonc", "csv", "sh"];
  expect(blocks.filter(({ language }) => !tested.includes(language))).toEqual([]);
});

it("the scripts pass strict type checking, and those that need no browser print what they say", () => {
  const flags = "--strict --checkJs --skipLibCheck --module nodenext --target es2022 --outDir out".split(" ");
  node(join(root, "node_modules/typescript/bin/tsc"), ...flags, ...scripts.map(({ file }) => file));

  const runnable = scripts.filter(({ code }) => !NEEDS_A_BROWSER.test(code));
  const imports = runnable.map(({ file }) => `await import("./out/${file.replace(/ts$/, "js")}");`);
  const promised = runnable.flatMap(({ code }) => code.match(/(?<=\/\/ Prints: ).*/g) ?? []);
  expect(node("--input-type=module", "--eval", imports.join("")).trim().split("\n")).toEqual(promised);
});

it.each(blocksIn("json", "jsonc"))("block $number of $page is a rig or a scene", ({ code }) => {
  const read = /"(sources|beds)"/.test(code) ? parseSceneText : parseRigText;
  expect(read(code).version).toBe(1);
});

it.each(blocksIn("csv"))("block $number of $page is a pose file", ({ code }) => {
  expect(readPoseFile(new TextEncoder().encode(code), "The example").warnings).toEqual([]);
});
