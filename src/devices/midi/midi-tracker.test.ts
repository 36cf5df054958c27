import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { WebMidi } from "webmidi";
import { MRHEAD_ANGLES, SUPPERWARE_QUATERNION } from "../../../test-support/tracker-messages.ts";
import { SUPPERWARE_TURN_OFF, supperwareStartUp } from "../../tracking/protocols/supperware.ts";
import { createMidiTracker } from "./midi-tracker.ts";

// The real webmidi runs here, on a stand-in for the browser's MIDIAccess.
let access = {};
let allowed = {};
let trackers = [];
const pass = (ms) => vi.advanceTimersByTimeAsync(ms);

beforeEach(() => {
  vi.useFakeTimers();
  access = { inputs: new Map(), outputs: new Map() };
  allowed = { plain: true, sysex: true };
  trackers = [];
  const may = (sysex) => (sysex ? allowed.sysex : allowed.plain);
  const navigator = {
    permissions: { query: async ({ sysex }) => ({ state: may(sysex) ? "granted" : "denied" }) },
    async requestMIDIAccess({ sysex }) {
      if (!may(sysex)) throw new DOMException("Refused", "NotAllowedError");
      return Object.assign(access, { sysexEnabled: sysex });
    },
  };
  vi.stubGlobal("navigator", navigator);
  vi.stubGlobal("window", { navigator });
});

afterEach(async () => {
  for (const tracker of trackers) tracker.stop();
  await pass(10);
  expect([WebMidi.enabled, vi.getTimerCount()]).toEqual([false, 0]);
  vi.unstubAllGlobals();
  vi.useRealTimers();
});

function device(name) {
  const sent = [];
  const [input, output] = ["input", "output"].map((type) => ({
    id: name + type,
    name,
    type,
    open() {},
    close() {},
    send: (bytes) => sent.push([...bytes]),
  }));
  const plug = (isIn) => {
    for (const port of [input, output]) {
      Object.assign(
        port,
        isIn ? { state: "connected", connection: "open" } : { state: "disconnected", connection: "pending" },
      );
      access[`${port.type}s`][isIn ? "set" : "delete"](port.id, port);
      access.onstatechange?.({ port });
    }
  };
  plug(true);
  const play = (messages, timeStamp = performance.now()) => {
    for (const bytes of messages) input.onmidimessage({ data: Uint8Array.from(bytes), timeStamp });
  };
  return { sent, plug, play };
}

async function open(options) {
  const tracker = createMidiTracker(options);
  trackers.push(tracker);
  const seen = [];
  tracker.subscribe((tracked) => seen.push(tracked));
  await vi.waitFor(() => expect(tracker.message).not.toContain("Waiting for permission"));
  return { tracker, seen };
}

test("starts a Supperware, starts it again when plugged back in, and turns it off", async () => {
  const [head, synth] = [device("Head Tracker MIDI 1"), device("Synth")];
  const { tracker, seen } = await open();
  expect(tracker.ports).toEqual(["Head Tracker MIDI 1", "Synth"]);
  expect(head.sent).toEqual([supperwareStartUp("quaternion")]);
  await pass(100);
  head.play([SUPPERWARE_QUATERNION], performance.now() - 70);
  expect(seen).toMatchObject([{ pose: { yaw: expect.closeTo(30, 1) }, timeMs: performance.now() - 70 }]);

  head.plug(false);
  expect(tracker).toMatchObject({ state: "lost", message: expect.stringContaining("unplugged") });
  head.plug(true);
  await pass(600);
  expect(head.sent).toEqual(Array(2).fill(supperwareStartUp("quaternion")));
  head.play([SUPPERWARE_QUATERNION]);
  expect([tracker.state, seen.length]).toEqual(["tracking", 2]);

  await pass(700);
  expect(tracker.state).toBe("lost");
  await pass(2000);
  expect(head.sent).toHaveLength(3);
  tracker.stop();
  expect([head.sent.at(-1), synth.sent]).toEqual([SUPPERWARE_TURN_OFF, []]);
});

test("a still MrHeadTracker is not lost, but an unplugged one is", async () => {
  const { tracker, seen } = await open();
  expect(tracker.message).toContain("No MIDI device");
  const head = device("MrHeadTracker");
  head.play(MRHEAD_ANGLES);
  await pass(3000);
  expect([tracker.state, seen.at(-1).pose.pitch, head.sent]).toEqual(["tracking", expect.closeTo(10, 1), []]);
  head.plug(false);
  await pass(1000);
  expect([tracker.state, tracker.rateHz]).toEqual(["lost", 0]);
});

test("two trackers each keep to their port, and one outlives the other", async () => {
  const [first, second] = [device("IMU"), device("IMU 2")];
  const one = await open({ device: "mrheadtracker", port: "IMU" });
  const two = await open({ port: "imu 2" });
  await pass(600);
  second.play(MRHEAD_ANGLES);
  await pass(10);
  expect([one.seen.length, two.seen.length]).toEqual([0, 1]);
  two.tracker.stop();
  await pass(10);
  first.play(MRHEAD_ANGLES);
  expect(one.tracker.state).toBe("waiting");
  await pass(10);
  expect(one.seen).toHaveLength(1);
});

test("learns a knob, and a new tracker takes the stored mapping", async () => {
  const knobs = device("Knobs");
  const { tracker } = await open({ device: "learnt" });
  await expect(tracker.learn("yaw", { range: -1 })).rejects.toThrow("range must be");
  const abort = new AbortController();
  const abandoned = [tracker.learn("roll"), tracker.learn("pitch", { signal: abort.signal })];
  abort.abort();
  for (const lesson of abandoned) await expect(lesson).rejects.toMatchObject({ name: "AbortError" });

  const lesson = tracker.learn("y", { range: 0.8 });
  knobs.play([60, 62, 64].map((value) => [0xb0, 74, value]));
  await lesson;
  expect(Object.keys(tracker.mapping.axes)).toEqual(["y"]);
  const { seen } = await open({ mapping: JSON.parse(JSON.stringify(tracker.mapping)) });
  knobs.play([[0xb0, 74, 96]]);
  expect(seen[0].pose.position).toEqual([0, 0.2, 0]);
});

test("says when permission is refused, and starts once it is given", async () => {
  allowed = { plain: false, sysex: false };
  const head = device("Head Tracker");
  const { tracker } = await open();
  expect(tracker).toMatchObject({ state: "failed", message: expect.stringContaining("Permission") });
  await expect(tracker.learn("yaw")).rejects.toThrow("Permission");
  allowed.plain = true;
  expect((await open()).tracker.message).toContain("System Exclusive");
  allowed.sysex = true;
  await pass(1000);
  head.play([SUPPERWARE_QUATERNION]);
  expect(trackers.map(({ state }) => state)).toEqual(["tracking", "tracking"]);
});

test("fails plainly without Web MIDI, and refuses unknown options", async () => {
  vi.unstubAllGlobals();
  expect((await open()).tracker).toMatchObject({
    state: "failed",
    message: expect.stringContaining("no Web MIDI"),
  });
  expect(() => createMidiTracker({ device: "nx" })).toThrow("Choose from");
});
