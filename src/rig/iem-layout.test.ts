import { expect, it } from "vitest";
import { outputChannels, parseRig, parseRigText } from "./parse-rig.ts";

const element = (Azimuth, Channel, more) => ({
  Azimuth,
  Elevation: 0,
  Radius: 2,
  IsImaginary: false,
  Channel,
  Gain: 1,
  ...more,
});
const open = (file) => parseRigText(JSON.stringify(file));
const layoutOf = (...Loudspeakers) => ({
  Name: "Studio",
  LoudspeakerLayout: { Name: "A layout", Loudspeakers },
});
const Decoder = { Matrix: [[1], [1]], Routing: [2, 1] };
const listed = [
  element(-30, 2),
  element(0, 1, { IsImaginary: true, Elevation: -90, Gain: 0 }),
  element(30, 1),
];

it.each([
  ["a layout", layoutOf(...listed)],
  ["a layout beside a decoder", { Decoder, ...layoutOf(...listed) }],
  ["a layout inside a decoder", { Decoder: { ...Decoder, ...layoutOf(...listed) } }],
  ["a bare list", { LoudspeakerLayout: listed }],
  ["a generic layout", { GenericLayout: { Elements: listed } }],
])("reads %s without its imaginary speakers", (_, file) => {
  const speakers = [30, -30].map((azimuth, at) => ({ azimuth, distance: 2, channel: at + 1 }));
  expect(open(file)).toEqual(parseRig({ speakers }));
});

it("wires a dome by its channels, gaps included, and trims by its gains", () => {
  const rig = open(
    layoutOf(element(90, 7, { Elevation: 30, Gain: 0.5 }), element(180, 3, { Gain: -1 }), element(0, 4)),
  );
  expect(outputChannels(rig)).toEqual([2, 3, 6]);
  expect(rig.speakers[0]).toMatchObject({ invert: true });
  expect(rig.speakers[2]).toMatchObject({
    position: [0, Math.sqrt(3), 1].map((metres) => expect.closeTo(metres, 9)),
    trimDb: expect.closeTo(-6.02, 2),
  });
});

it.each([
  ["not where its speakers stand", { Decoder }],
  ["is imaginary", layoutOf(listed[1])],
  ["loudspeaker 2, Azimuth is missing", layoutOf(listed[0], { Channel: 1 })],
  ["loudspeaker 1, Radius is 200", layoutOf(element(30, 1, { Radius: 200 }))],
  ["silences a real speaker", layoutOf(element(30, 1, { Gain: 0 }))],
  ["both on channel 1", layoutOf(element(30, 1), element(-30, 1))],
])("refuses: %s", (message, file) => expect(() => open(file)).toThrow(message));
