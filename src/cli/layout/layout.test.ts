import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { mean } from "../../math/scalar.ts";
import { parseRig, parseRigText } from "../../rig/parse-rig.ts";
import { createProgram } from "../program.ts";
import { parseLength } from "./layout-command.ts";

it("reads a length in metres, or with its unit", () => {
  for (const text of ["0.012", ".012", "12mm", "12 MM", "1.2cm", "0.012m"])
    expect(parseLength(text)).toBe(0.012);
  expect(() => parseLength("12")).toThrow("write 12mm");
  for (const text of ["", "-1mm", "1in", "1,2mm"]) expect(() => parseLength(text)).toThrow("such as 10mm");
});

it("writes the rig that it found, and the builder's files", async () => {
  const folder = mkdtempSync(join(tmpdir(), "earfield layout "));
  onTestFinished(() => {
    vi.restoreAllMocks();
    rmSync(folder, { recursive: true });
  });
  vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const stdout = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  const flags = "--drivers 3 --cup-radius 40mm --driver-diameter 20mm --descents 2 --top 2000 --json".split(
    " ",
  );
  const [rig, builder] = [join(folder, "cup.json"), join(folder, "cup")];
  await createProgram().parseAsync(["layout", ...flags, "-o", rig, "--builder", builder], { from: "user" });
  const found = JSON.parse(stdout.mock.lastCall[0]);
  const written = parseRigText(readFileSync(rig, "utf8"));
  expect(written).toEqual(parseRig(found.rig));
  expect(written.headphones).toMatchObject({ cupRadius: 0.04, driverRadius: 0.01, drivers: [{}, {}, {}] });
  expect(mean(found.errorDb)).toBeLessThan(mean(found.evenErrorDb));
  expect(readdirSync(builder)).toEqual(["channels.csv", "left-cup.stl", "right-cup.stl"]);
}, 120_000);
