import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";

// Firefox 153 gets this wrong only in hot code, which a short rendering never reaches.
it("never uses what `subarray().fill()` returns", () => {
  const source = join(import.meta.dirname, "..");
  const offenders = readdirSync(source, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".ts") && !/^generated|\.test\.ts$/.test(path))
    .filter((path) =>
      /(\s=\s|return\s)[^;{]*\.subarray\([^;{]*\)\s*\.fill\(/.test(readFileSync(join(source, path), "utf8")),
    );
  expect(offenders).toEqual([]);
});
