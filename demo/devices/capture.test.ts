import { afterAll, expect, it, vi } from "vitest";
import { openTab, requestInput, stopTracks } from "./capture.ts";
import { SoundOutput } from "./context.ts";

const { audioSession, mediaDevices } = vi.hoisted(() => {
  const fake = {
    audioSession: { type: "auto" },
    mediaDevices: { getUserMedia: vi.fn(), getDisplayMedia: vi.fn() },
  };
  vi.stubGlobal("navigator", fake);
  vi.stubGlobal("isSecureContext", true);
  for (const name of ["AudioContext", "AudioWorkletNode"]) vi.stubGlobal(name, EventTarget);
  return fake;
});
afterAll(() => vi.unstubAllGlobals());
const refusal = new DOMException("No", "NotAllowedError");

it("asks for no shared sound that holds its own", async () => {
  mediaDevices.getDisplayMedia.mockRejectedValue(refusal);
  await expect(openTab(new AudioContext(), () => {})).rejects.toThrow(/No tab was shared/);
  expect(mediaDevices.getDisplayMedia.mock.calls[0][0]).toMatchObject({
    selfBrowserSurface: "exclude",
    systemAudio: "exclude",
    windowAudio: "exclude",
  });
});

it("plays past the silent switch of iOS, and can still record", async () => {
  const play = () => new SoundOutput(() => {});
  play();
  expect(audioSession.type).toBe("playback");
  const stream = {
    active: true,
    getTracks: () => [{ stop: () => Object.assign(stream, { active: false }) }],
  };
  mediaDevices.getUserMedia.mockImplementation(async () => {
    if (audioSession.type === "playback") throw new DOMException("Not while playing", "InvalidStateError");
    return stream;
  });
  const recording = await requestInput("");
  play();
  expect(audioSession.type).toBe("play-and-record");
  stopTracks(recording);
  expect(audioSession.type).toBe("playback");
  mediaDevices.getUserMedia.mockRejectedValue(refusal);
  await expect(requestInput("")).rejects.toThrow(/not allowed/);
  expect(audioSession.type).toBe("playback");
});
