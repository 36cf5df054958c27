import { expect, it } from "vitest";
import { cafFile, extensibleWav, layoutDescriptions, layoutTag } from "../../../test-support/sound-files.ts";
import { chooseLayout } from "../../scene/sound-layout.ts";
import { readSoundHeader } from "../sound-header.ts";
import { memorySource } from "../wav/wav-header.ts";
import { parseChannelLayout } from "./caf-layout.ts";
import { LAYOUT_TAGS } from "./caf-layout-tags.ts";

const silence = (channels) => Array.from({ length: channels }, () => new Float32Array(480));
const headerOf = (bytes, name = "a") => readSoundHeader(memorySource(bytes), name);
const caf = (channels, layout) => cafFile(silence(channels), layout);

it.each([
  ["a tag", caf(8, layoutTag(127, 8)), "FC,FLC,FRC,FL,FR,SL,SR,LFE"],
  ["a bitmap", caf(8, layoutTag(1, 0, 0x63f)), "FL,FR,FC,LFE,BL,BR,SL,SR"],
  ["a bitmap with heights", caf(5, layoutTag(1, 0, 0xa0_0007)), "FL,FR,FC,TSL,TSR"],
  ["descriptions", caf(5, layoutDescriptions(34, 6, 3, 5, 33)), "BR,SR,FC,SL,BL"],
  ["B-format", caf(4, layoutTag(107, 4)), "W,X,Y,Z"],
  ["N3D", caf(4, layoutTag(191, 4)), "N3D0,N3D1,N3D2,N3D3"],
  ["numbered harmonics", caf(3, layoutDescriptions(0x2_0000, 0x2_0003, 0x2_0001)), "ACN0,ACN3,ACN1"],
  ["coordinates", caf(3, layoutDescriptions([88, 0], [-30, 0], [0, 85])), "SR,FL,TC", /nearest speakers/],
  ["a click track", caf(3, layoutDescriptions(1, 2, 304)), "FL,FR,NA", /channel 3, which will be silent/],
  ["fourth order", caf(25, layoutTag(190, 25)), /ACN15(,NA){9}$/, /9 of its channels/],
  ["basic AmbiX", caf(9), /^ACN0,.*ACN8$/, /taken as AmbiX/],
  ["discrete channels", caf(6, layoutTag(147, 6)), "5.1", /does not label/],
  ["an unknown tag", caf(6, layoutTag(999, 6)), "undefined", /cannot place/],
  ["a tag for other channels", caf(6, layoutTag(128, 8)), "undefined", /cannot place/],
  ["a mask with spare channels", extensibleWav(silence(8), 0x3f), "FL,FR,FC,LFE,BL,BR,NA,NA", /channel 7, 8/],
  ["a mask with spare bits", extensibleWav(silence(3), 0x3f), "FL,FR,FC"],
  ["a mask of two backs", extensibleWav(silence(2), 0x30), "BL,BR"],
  ["a mask of stereo on six", extensibleWav(silence(6), 0x3), "undefined", /too few speakers/],
  ["ten channels of B-format", extensibleWav(silence(10), "B-format"), "undefined", /no set of 10/],
])("reads %s", async (_, bytes, layout, doubt = /^$/) => {
  const choice = chooseLayout("a", await headerOf(bytes));
  expect(String(choice.layout)).toMatch(typeof layout === "string" ? new RegExp(`^${layout}$`) : layout);
  expect(choice.doubt ?? "").toMatch(doubt);
});

it("knows every name in its table of tags", () => {
  for (const [tag, names] of Object.entries(LAYOUT_TAGS)) {
    const count = names.split(" ").length;
    expect(parseChannelLayout(layoutTag(Number(tag), count), count).labels, tag).toHaveLength(count);
  }
});

it("takes an unmarked .amb file for Furse-Malham, and says so", async () => {
  const { layout, doubt } = chooseLayout("a", await headerOf(extensibleWav(silence(4), 0x33), "A.AMB"));
  expect(layout).toEqual([..."WXYZ"]);
  expect(doubt).toMatch(/because of its name/);
});

it("reads a file that is cut short as far as it goes", async () => {
  const { frames, warnings } = await headerOf(caf(2).subarray(0, -80 * 8));
  expect(frames).toBe(400);
  expect(warnings).toEqual([expect.stringMatching(/cut short/)]);
});
