import { expect, test } from "vitest";
import { bedChannels } from "./beds.ts";
import { directionsOf, mapOfMask, mapOfNames } from "./channel-map.ts";
import { parseScene } from "./scene-schema.ts";

const azimuthsOf = (mask: number, channels: number): number[] =>
  directionsOf(mapOfMask(mask, channels) ?? []).map(({ azimuthDeg }) => azimuthDeg);

test.each([
  ["2.1", 0xb, [30, -30, 0]],
  ["quad", 0x33, [30, -30, 110, -110]],
  ["5.0 with sides", 0x607, [30, -30, 0, 110, -110]],
  ["6.1", 0x70f, [30, -30, 0, 0, 180, 110, -110]],
  ["7.1", 0x63f, [30, -30, 0, 0, 135, -135, 90, -90]],
  ["7.1 wide", 0xff, [30, -30, 0, 0, 110, -110, 15, -15]],
])("the mask of %s places its channels", (_, mask, azimuths) => {
  expect(azimuthsOf(mask, azimuths.length)).toEqual(azimuths);
});

test.each([
  ["5.1", 0x3f, 6],
  ["5.1", 0x60f, 6],
  ["7.1", 0x63f, 8],
  ["7.1.4", 0x2d63f, 12],
] as const)("a mask of %s gives the bed of that name", (layout, mask, channels) => {
  expect(bedChannels({ layout: mapOfMask(mask, channels) ?? [] })).toEqual(bedChannels({ layout }));
});

test("a sound server's names give the same channels, in their own order", () => {
  const inWavOrder = bedChannels({ layout: "5.1" });
  for (const names of [
    "front-left,front-right,rear-left,rear-right,front-center,lfe",
    "FL, FR, RL, RR, FC, LFE",
  ])
    expect(bedChannels({ layout: mapOfNames(names.split(",")) ?? [] })).toEqual(
      [0, 1, 4, 5, 2, 3].map((channel) => inWavOrder[channel]),
    );
});

test("a map that leaves a channel unnamed is no map", () => {
  expect(mapOfNames(["FL", "aux0"])).toBeUndefined();
  expect(mapOfMask(0x3, 6)).toBeUndefined();
});

test("a scene file takes a list of speakers, and names a wrong one", () => {
  expect(parseScene({ beds: [{ layout: ["front-left", "fr", "LFE"] }] }).beds[0].layout).toEqual([
    "FL",
    "FR",
    "LFE",
  ]);
  expect(() => parseScene({ beds: [{ layout: ["FL", "FX"] }] })).toThrow(/layout\[1\] is "FX"/);
  expect(() => parseScene({ beds: [{ layout: [] }] })).toThrow(/is empty/);
  expect(() => parseScene({ beds: [{ layout: "5.2" }] })).toThrow(/layout is "5.2". Did you mean "5.1"/);
});
