import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";

// Firefox 153 returns the whole array instead, but only in hot code, which a short rendering never reaches.
it("never keeps what `fill` returns for a view", () => {
  const source = join(import.meta.dirname, "..");
  const offenders = readdirSync(source, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".ts") && !/^generated|\.test\.ts$/.test(path))
    .filter((path) =>
      /(\s=\s|return\s)[\w.]+\([^;{()]*\)\s*\.fill\(/.test(readFileSync(join(source, path), "utf8")),
    );
  expect(offenders).toEqual([]);
});
