import { expect, it } from "vitest";
import { DeviceChoice } from "./device-choice.ts";
import { isHeadphones, parseSinks } from "./sound-server.ts";

const OURS = "the virtual output";

function sinkOf(name: string, ...lines: string[]) {
  return parseSinks([`Sink #3`, `\tName: ${name}`, ...lines].join("\n"))[0];
}
const PORTS = [
  "\tPorts:",
  "\t\tanalog-output-speaker: Speakers (type: Speaker, priority: 10000, not available)",
  "\t\tjack: Kopfhörer (type: Headphones, priority: 9900, available)",
];
const HEADSET = '\t\tdevice.form_factor = "headset"';

it.each([
  [[...PORTS, "\tActive Port: analog-output-speaker"], false],
  [[...PORTS, "\tActive Port: jack"], true],
  [["\tActive Port: [Out] Headphones"], true],
  [[HEADSET, "\tActive Port: analog-output"], true],
  [[HEADSET, "\tActive Port: speaker-output"], false],
  [['\t\tdevice.icon_name = "audio-headphones-bluetooth"'], true],
  [[], false],
])("%j is headphones: %s", (lines, expected) => {
  expect(isHeadphones(sinkOf("card", ...lines))).toBe(expected);
});

/** Each step is the devices and the default. Gives the device and the user's choice after the last. */
function after(...steps: [string, string][]) {
  const choice = new DeviceChoice(undefined, true);
  for (const [names, defaultName] of steps) {
    const sinks = names.split(" ").map((name) => sinkOf(name, name === "buds" ? HEADSET : ""));
    choice.update(sinks, defaultName, defaultName === OURS);
  }
  return [choice.deviceName, choice.usersChoice];
}

it("headphones are followed when they arrive, and not when they were there and unused", () => {
  expect(after(["buds desk", "desk"], ["buds desk", OURS])).toEqual(["desk", undefined]);
  expect(after(["desk", "desk"], ["desk buds", OURS])).toEqual(["buds", undefined]);
  expect(after(["desk", "desk"], ["desk buds", "buds"], ["desk", "desk"])).toEqual(["desk", undefined]);
});

it("a desktop that makes a returning device the default does not turn the effect off", () => {
  expect(after(["desk tv", "desk"], ["tv", OURS], ["desk tv", "desk"])).toEqual(["desk", undefined]);
});

it("the user's choice stands until they choose earfield, or it is unplugged", () => {
  const away: [string, string][] = [
    ["desk tv", "desk"],
    ["desk tv", "tv"],
  ];
  expect(after(...away)).toEqual(["desk", "tv"]);
  expect(after(...away, ["desk tv", OURS])).toEqual(["desk", undefined]);
  expect(after(...away, ["desk", "desk"])).toEqual(["desk", undefined]);
  expect(after(...away, ["tv", "tv"], ["tv", OURS])).toEqual(["tv", undefined]);
});

it("with no device at the start, the first to come is used", () => {
  expect(after(["auto_null", "auto_null"])).toEqual([undefined, undefined]);
  expect(after(["auto_null", "auto_null"], ["desk", OURS])).toEqual(["desk", undefined]);
});
