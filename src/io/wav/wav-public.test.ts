import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { hasSharedData, sharedPath } from "../../../test-support/shared-data.ts";
import { EarfieldError } from "../../errors.ts";
import { readWav } from "../wav.ts";

it.skipIf(!hasSharedData)("reads every public WAV, or says what it is", async () => {
  const names = readdirSync(sharedPath("data"), { recursive: true, encoding: "utf8" }).filter((name) =>
    /\.wav$/i.test(name),
  );
  expect(names.length).toBeGreaterThan(0);
  for (const name of names) {
    const result = await readWav(readFileSync(sharedPath(`data/${name}`)), name).catch((error) => error);
    if (result instanceof Error) {
      expect(result, name).toBeInstanceOf(EarfieldError);
      expect(result.message).toMatch(/is compressed \(|-bit .* samples|cut short or damaged/);
    } else expect(result.channels.length, name).toBeGreaterThan(0);
  }
});
