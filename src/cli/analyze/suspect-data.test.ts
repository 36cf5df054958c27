import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, describe, expect, it, vi } from "vitest";
import { DAMAGES, damagedHead, subsetOf } from "../../../test-support/damage.ts";
import { hasSharedData, sharedPath } from "../../../test-support/shared-data.ts";
import { points, sofaFixture } from "../../../test-support/sofa-fixture.ts";
import { positionOf } from "../../acoustics/heads/hrir-shells.ts";
import { loadKemar } from "../../load/bundled-heads.ts";
import { indices } from "../../math/samples.ts";
import { createProgram } from "../program.ts";

const folder = mkdtempSync(join(tmpdir(), "earfield-"));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

function save(name, contents) {
  writeFileSync(join(folder, name), contents instanceof Uint8Array ? contents : JSON.stringify(contents));
  return join(folder, name);
}

async function run(...args) {
  let printed = "";
  vi.spyOn(process.stderr, "write").mockImplementation(() => true);
  vi.spyOn(process.stdout, "write").mockImplementation((part) => {
    printed += part;
    return true;
  });
  await createProgram().parseAsync(args, { from: "user" });
  return printed;
}

/** With no Data.Delay. */
function asSofa({ positions, responses, tapCount, sampleRate, ...set }) {
  const count = positions.length / 3;
  return sofaFixture({
    "Data.IR": { data: responses, shape: [count, 2, tapCount] },
    "Data.SamplingRate": { data: Float64Array.of(sampleRate), shape: [1] },
    SourcePosition: points(
      "cartesian",
      indices(count).map((index) => positionOf({ ...set, positions }, index)),
    ),
  });
}

const speakers = [{ azimuth: 30 }, { azimuth: -30 }];
const ring = subsetOf(await loadKemar(), ([, , z]) => Math.abs(z) < 0.01);
const head = save("flat.sofa", await asSofa(damagedHead(ring, DAMAGES["Minimum phase"])));
const suspect = save("suspect.json", { speakers, sampleRate: 16_000, listeners: [{ head }] });
const lowBandDb = (json) => JSON.parse(json).bands[0].separationDb;
const WARNED = [expect.stringContaining("flat.sofa has no delay between the ears")];

describe("a score from a head with no delay between its ears", () => {
  it("carries the warning in JSON, and is good on the true head once the delay is modelled", async () => {
    const json = await run("analyze", suspect, "--playback", "kemar", "--json");
    expect(JSON.parse(json).warnings).toEqual(WARNED);
    expect(lowBandDb(json)).toBeGreaterThan(15);
    expect(JSON.parse(await run("response", suspect, "--frequencies", "500")).warnings).toEqual(WARNED);
    expect(
      JSON.parse(await run("place", suspect, "--choose", "2", "--band", "1000,1000", "--json")).warnings,
    ).toEqual(WARNED);
  });

  it("comes after the warning in the text and the report, when it is only heard on that head", async () => {
    const [good, html] = [save("good.json", { speakers, sampleRate: 16_000 }), join(folder, "report.html")];
    const text = await run("analyze", good, "--playback", head, "--html", html);
    for (const report of [text, readFileSync(html, "utf8")])
      expect(report.slice(0, report.search(/\d\sdB/))).toContain("flat.sofa has no delay");
    const sentences = text.split(/(?<=\.)\s+/).filter((sentence) => /expect/.test(sentence));
    expect(sentences).toEqual([...new Set(sentences)]);
  });
});

it.skipIf(!hasSharedData)("a wrapped head scores as the unwrapped one does", async () => {
  const json = await run("analyze", sharedPath("data/cases/sofa-wrapped/rig.json"), "--json");
  expect(lowBandDb(json)).toBeCloseTo(43, 0);
});

it.skipIf(!hasSharedData)(
  "inspect names a head's failed measurements, and gives it no all-clear",
  async () => {
    const text = await run("inspect", sharedPath("data/people/listen_1034.sofa"));
    expect(text).toMatch(/and 18 more caught only noise[^\n]*\n$/);
  },
);
