// The manual's command lines, through the real program.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "shell-quote";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { createProgram } from "../../src/cli/program.ts";
import { writeWav } from "../../src/io/wav.ts";
import { seededNoise } from "../../test-support/random.ts";
import { blocksIn, codeSpans, pages, root, tokensOf } from "./manual.ts";

/** The words of each command on a line, cut at pipes and comments. */
function commandsOn(line) {
  const commands = [[]];
  for (const word of parse(line)) {
    if (typeof word === "string") commands.at(-1).push(word);
    else commands.push([]);
  }
  return commands;
}

const shellCommands = blocksIn("sh").flatMap(({ code }) =>
  code.replaceAll("\\\n", " ").split("\n").flatMap(commandsOn),
);
const inlineCommands = pages.flatMap((page) => codeSpans(tokensOf(page))).map((span) => span.split(" "));

function earfieldArguments(words) {
  if (words.join(" ").startsWith("npm start")) return [["serve", ...words.slice(3)]];
  return words.includes("earfield") ? [words.slice(words.indexOf("earfield") + 1)] : [];
}

const wordsByLine = new Map(
  shellCommands.flatMap(earfieldArguments).map((words) => [words.join(" "), words]),
);
const calls = [...wordsByLine].map(([line, words]) => ({ line, words }));

it.each(calls)("earfield $line parses", async ({ words }) => {
  const program = createProgram().exitOverride();
  const action = vi.fn();
  for (const command of program.commands) command.exitOverride().allowExcessArguments(false).action(action);
  await program.parseAsync(words, { from: "user" });
  expect(action).toHaveBeenCalledOnce();
});

it("the scripts, benchmarks, browser tests and flags that the manual names exist", () => {
  const { scripts } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const specs = readdirSync(join(root, "e2e"));
  const flags = createProgram().commands.flatMap(({ options }) => options.map(({ long }) => long));
  const checks = [
    [/^npm run (\S+)/, (name) => name in scripts],
    [/^npm run bench -- (\S+)/, (name) => existsSync(join(root, `bench/${name}.bench.ts`))],
    [/^npx playwright test (\w\S*)/, (name) => specs.some((spec) => spec.includes(name))],
  ];
  const lines = [...shellCommands, ...inlineCommands].map((words) => words.join(" "));
  const isStale = (line) =>
    checks.some(([pattern, exists]) => pattern.test(line) && !exists(pattern.exec(line)[1]));
  expect(lines.filter(isStale)).toEqual([]);

  const namedFlags = inlineCommands
    .filter(([first]) => first === "earfield" || first.startsWith("--"))
    .flatMap((words) => words.filter((word) => word.startsWith("--")));
  expect(namedFlags.filter((flag) => ![...flags, "--help", "--version"].includes(flag))).toEqual([]);
});

/** Servers and pipes never end. Analysing and measuring take seconds each, and room.json needs a measurement. */
const CANNOT_RUN_QUICKLY = /^(serve|stream|play|analyze|measure|layout)|\/dev\/stdin|room\.json/;
/** The channels of each sound that the manual leaves to the reader. */
const SOUNDS = { song: 2, binaural: 2, film: 6, field: 4, voice: 1, bee: 1 };

describe("in one folder, in reading order", () => {
  const start = process.cwd();
  const folder = mkdtempSync(join(tmpdir(), "earfield-manual-"));

  beforeAll(() => {
    process.chdir(folder);
    for (const [name, count] of Object.entries(SOUNDS)) {
      const channels = Array.from({ length: count }, (_, seed) => seededNoise(2400, seed + 1, 0.1));
      writeFileSync(`${name}.wav`, writeWav({ sampleRate: 48_000, channels }));
    }
    writeFileSync("poses.csv", blocksIn("csv")[0].code);
    // A block whose first line names a file is that file.
    for (const { code } of blocksIn("jsonc")) {
      const name = /^\/\/ (\S+\.json)\n/.exec(code)?.[1];
      if (name) writeFileSync(name, code);
    }
  });

  afterAll(() => {
    process.chdir(start);
    rmSync(folder, { recursive: true });
  });

  it.each(calls.filter(({ line }) => !CANNOT_RUN_QUICKLY.test(line)))(
    "earfield $line runs",
    async ({ words }) => {
      const after = (flag) => (words.includes(flag) ? words[words.indexOf(flag) + 1] : undefined);
      const output = words[0] === "render" ? words[3] : after("-o");
      if (output) rmSync(output, { force: true });

      const printed = [vi.spyOn(console, "log"), vi.spyOn(process.stdout, "write")];
      for (const spy of [...printed, vi.spyOn(process.stderr, "write")]) spy.mockImplementation(() => true);
      try {
        await createProgram().parseAsync(words, { from: "user" });
        expect(
          output ? statSync(output).size : printed.flatMap(({ mock }) => mock.calls).length,
        ).toBeGreaterThan(0);
      } finally {
        vi.restoreAllMocks();
      }
    },
  );
});
