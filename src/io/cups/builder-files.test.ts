import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { seededRandom } from "../../../test-support/random.ts";
import { cross, distance, dot, subtract, unit } from "../../geometry/vector.ts";
import { directionOf, driverPosition } from "../../rig/cup-geometry.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { builderFiles } from "./builder-files.ts";
import { cupChannelTable } from "./channel-table.ts";
import { cupStl } from "./cup-stl.ts";

const folder = mkdtempSync(join(tmpdir(), "earfield-cup-"));
afterAll(() => rmSync(folder, { recursive: true }));
const lacksAdmesh = Boolean(spawnSync("admesh", ["--version"]).error);
const cupWith = (keys) => parseRig({ headphones: { controlPoints: [[0, 0, 0.001]], ...keys } }).headphones;

/** Each facet's three corners, in millimetres. */
function facetsIn(stl) {
  const view = new DataView(stl.buffer);
  expect(stl.length).toBe(84 + 50 * view.getUint32(80, true));
  return Array.from({ length: view.getUint32(80, true) }, (_, facet) =>
    [12, 24, 36].map((corner) => [0, 4, 8].map((at) => view.getFloat32(84 + 50 * facet + corner + at, true))),
  );
}

/** From the dome's centre, or from the cylinder's axis. */
const fromMiddle = ([x, y, z], rim) => [x, y, Math.max(0, z - rim)];

/** In closed form on the dome. A hole that crosses the join is summed from the lengths of rays through the wall. */
function volumeOf({ drivers, cupRadius, rimHeight, driverRadius }, wallMetres) {
  const [inner, outer, rim, hole] = [cupRadius, cupRadius + wallMetres, rimHeight, driverRadius].map(
    (metres) => 1000 * metres,
  );
  const bored = (radius, polarDeg) => {
    const polar = (polarDeg * Math.PI) / 180;
    if (polar + Math.asin(hole / inner) <= Math.PI / 2)
      return ((2 * Math.PI) / 3) * (radius ** 3 - (radius ** 2 - hole ** 2) ** 1.5);
    let sum = 0;
    for (let ray = 0; ray < 4000; ray++) {
      const out = hole * Math.sqrt((ray + 0.5) / 4000);
      const [down, across] = [Math.cos, Math.sin].map(
        (part) => out * part(ray * Math.PI * (3 - Math.sqrt(5))),
      );
      const toDome = Math.sqrt(radius ** 2 - out ** 2);
      const toCylinder = (Math.sqrt(radius ** 2 - across ** 2) - down * Math.cos(polar)) / Math.sin(polar);
      sum += toDome * Math.cos(polar) >= down * Math.sin(polar) ? toDome : toCylinder;
    }
    return (Math.PI * hole ** 2 * sum) / 4000;
  };
  const whole = ((2 * Math.PI) / 3) * (outer ** 3 - inner ** 3) + Math.PI * (outer ** 2 - inner ** 2) * rim;
  return drivers.reduce((left, { polar }) => left - bored(outer, polar) + bored(inner, polar), whole);
}

/** Crowded, with many holes on the join, and strips of wall down to the least that is allowed. */
function randomCase(seed) {
  const random = seededRandom(seed);
  const cupRadius = 0.02 + 0.1 * random();
  const driverRadius = 0.001 + Math.min(0.029, 0.7 * cupRadius) * random() ** 2;
  const cup = { cupRadius, driverRadius, rimHeight: Math.max(0, 0.04 * random() - 0.005), drivers: [] };
  for (let attempt = 0; attempt < 200 && cup.drivers.length < 30; attempt++) {
    const place = { polar: Math.min(90, 110 * Math.sqrt(random())), angle: 360 * random() };
    const centre = driverPosition(cup, place);
    const isClear = (other) => distance(driverPosition(cup, other), centre) > 2 * driverRadius + 0.000101;
    const lowest = cupRadius * Math.cos((place.polar * Math.PI) / 180 + Math.asin(driverRadius / cupRadius));
    const isAboveRim = lowest + cup.rimHeight > 0.000101;
    if (isAboveRim && cup.drivers.every(isClear)) cup.drivers.push(place);
  }
  return [`random cup ${seed}`, cup, 0.0005 + 0.01 * random(), seed % 2 ? "left" : "right"];
}

const nearlyTouchingDeg = (360 / Math.PI) * Math.asin(0.010101 / 0.12);
const CASES = [
  ["rise-45", parseRig("rise-45").headphones, 0.003, "left"],
  [
    "holes that nearly touch each other and the rim",
    cupWith({
      rimHeight: 0.005101,
      drivers: [{ polar: 90 }, { polar: 90, angle: nearlyTouchingDeg }, { polar: 90 - nearlyTouchingDeg }],
    }),
    0.0005,
    "right",
  ],
  [
    "a dome with no cylinder",
    cupWith({ rimHeight: 0, drivers: [{ polar: 0 }, { polar: 85 }] }),
    0.02,
    "left",
  ],
  [
    "a hole nearly as wide as its cup",
    cupWith({ cupRadius: 0.02, driverRadius: 0.019, rimHeight: 0.03, drivers: [{ polar: 70 }] }),
    0.002,
    "right",
  ],
  ...Array.from({ length: Number(process.env.EARFIELD_FUZZ_RUNS ?? 5) }, (_, seed) => randomCase(seed)),
];

describe.each(CASES)("the STL of %s", (_, cup, wallMetres, side) => {
  let made: Uint8Array | undefined;
  const stl = () => (made ??= cupStl(cup, side, wallMetres));

  it("is closed, has a handle for each hole, holds the right volume, and is nowhere folded", () => {
    const numbers = new Map();
    const numberOf = (key) => numbers.get(key) ?? numbers.set(key, numbers.size).get(key);
    const edges = new Set<number>();
    const facets = facetsIn(stl());
    const [rim, middle] = [1000 * cup.rimHeight, 1000 * (cup.cupRadius + wallMetres / 2)];
    let [volume, folded] = [0, 0];
    for (const [a, b, c] of facets) {
      const ids = [a, b, c].map((corner) => numberOf(corner.join()));
      for (const at of [0, 1, 2]) edges.add(ids[at] * 1e6 + ids[(at + 1) % 3]);
      volume += dot(a, cross(b, c)) / 6;
      const facing = dot(unit(cross(subtract(b, a), subtract(c, a))), unit(fromMiddle(a, rim)));
      const outside = [a, b, c].filter((corner) => Math.hypot(...fromMiddle(corner, rim)) > middle).length;
      if ((outside === 3 && facing < 0.9) || (outside === 0 && facing > -0.9)) folded++;
    }
    // Every edge is run once in each direction.
    expect(edges.size).toBe(3 * facets.length);
    expect([...edges].filter((edge) => !edges.has((edge % 1e6) * 1e6 + Math.floor(edge / 1e6)))).toEqual([]);
    expect(numbers.size - edges.size / 2 + facets.length).toBe(2 - 2 * cup.drivers.length);
    expect(Math.abs(volume / volumeOf(cup, wallMetres) - 1)).toBeLessThan(0.005);
    expect(folded).toBe(0);
  });

  it.skipIf(lacksAdmesh)("is one part, in which ADMesh finds nothing to mend", () => {
    writeFileSync(join(folder, "cup.stl"), stl());
    const report = execFileSync("admesh", [join(folder, "cup.stl")], { encoding: "utf8" });
    expect(report).toMatch(/Number of parts +: +1 /);
    const faults = "Total disconnected facets|Degenerate facets|Edges fixed|Facets (removed|added|reversed)";
    expect(report.match(new RegExp(`(${faults}|Backwards edges|Normals fixed) +: +0\\b`, "g"))).toHaveLength(
      8,
    );
  });
});

it("mirrors the cups, so that a driver in front and above is there on both sides of the head", () => {
  const place = { polar: 60, angle: 30 };
  const files = builderFiles({ headphones: { drivers: [place] } });
  const [front, up, outward] = directionOf(place);
  // Seen from outside with y up, the wearer faces left on the left cup.
  for (const [name, axis] of [
    ["left-cup.stl", [-front, up, outward]],
    ["right-cup.stl", [front, up, outward]],
  ]) {
    const offAxis = facetsIn(files[name])
      .flat()
      .map(([x, y, z]) => [x, y, z - 10])
      .filter((corner) => dot(corner, axis) > 0)
      .map((corner) => Math.hypot(...cross(corner, axis)));
    expect(offAxis.reduce((a, b) => Math.min(a, b))).toBeCloseTo(5, 4);
  }
});

it("lists the drivers by the channels that they are wired to", () => {
  const drivers = [{ polar: 0 }, { polar: 90, angle: 270 }];
  expect(cupChannelTable(cupWith({ drivers, routing: [{ channel: 7 }, {}, { channel: 1 }] }))).toBe(
    `channel,side,driver,front_mm,up_mm,outward_mm,polar_deg,angle_deg,diameter_mm
1,right,1,0,0,70,0,0,10
2,right,2,0,-60,10,90,270,10
7,left,1,0,0,70,0,0,10
8,left,2,0,-60,10,90,270,10
`,
  );
});

it("refuses what cannot be printed, and says why", () => {
  const filesOf = (keys) => () => builderFiles({ headphones: cupWith(keys) });
  expect(filesOf({ drivers: [{ polar: 0 }, { polar: 9.6 }] })).toThrow(/drivers 1 and 2 run into each other/);
  expect(filesOf({ drivers: [{ polar: 90 }], rimHeight: 0.005 })).toThrow(/driver 1 cuts the cup's rim/);
  expect(filesOf({ drivers: [{ polar: 0 }], cupRadius: 0.02, driverRadius: 0.025 })).toThrow(/does not fit/);
  for (const wallMetres of [0, 3, Number.NaN])
    expect(() => builderFiles("rise-9", { wallMetres })).toThrow(/Give 0.0005 to 0.02, in metres/);
  expect(() => builderFiles("desktop")).toThrow(/no cup to build/);
});
