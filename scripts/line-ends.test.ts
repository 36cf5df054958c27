import { readFileSync } from "node:fs";
import { expect, it } from "vitest";

it("a clone has LF on Windows too, and what a release stored is left as it is", () => {
  const rules = readFileSync(new URL("../.gitattributes", import.meta.url), "utf8")
    .split("\n")
    .filter((line) => /^[^#]/.test(line));
  // Later rules win, so the one for everything comes first.
  expect([rules[0], rules.at(-1)]).toEqual(["* text=auto eol=lf", "releases/*/stored/** -text"]);
});
