import { afterEach, expect, test, vi } from "vitest";
import { prepareDestination } from "./channels.ts";

afterEach(() => vi.unstubAllGlobals());

function device(maxChannelCount) {
  const node = {
    maxChannelCount,
    channelCount: Math.min(2, maxChannelCount),
    channelInterpretation: "speakers",
  };
  return Object.assign(node, { context: { destination: node } });
}

test.each([
  { offered: 8, outputs: 2, channelCount: 2, channelInterpretation: "speakers" },
  { offered: 8, outputs: 4, channelCount: 8, channelInterpretation: "discrete" },
  { offered: 64, outputs: 12, channelCount: 32, channelInterpretation: "discrete" },
])("$outputs outputs on a device with $offered open $channelCount", ({ offered, outputs, ...expected }) => {
  vi.stubGlobal("navigator", { userAgent: "Mozilla/5.0 (Macintosh)" });
  expect(prepareDestination(device(offered), outputs)).toMatchObject(expected);
});

test("a device with too few channels is refused and left as it was", () => {
  const stereo = device(2);
  expect(() => prepareDestination(stereo, 8)).toThrow(/needs 8 output channels.*offers 2/);
  expect(stereo).toMatchObject({ channelCount: 2, channelInterpretation: "speakers" });
});

test("what the browser cannot carry is refused, naming the player", () => {
  vi.stubGlobal("navigator", { userAgent: "Mozilla/5.0 (X11; Linux x86_64)" });
  expect(() => prepareDestination(device(64), 33)).toThrow(/33 outputs.*32.*--player/);
  expect(() => prepareDestination(device(16), 15)).toThrow(/on Linux.*12.*--player/);
  expect(prepareDestination(device(16), 8).channelCount).toBe(12);
});
