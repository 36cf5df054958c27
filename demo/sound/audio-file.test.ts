import { beforeEach, expect, it, vi } from "vitest";
import { type AudioFile, loadAudioFile } from "./audio-file.ts";

const DURATION_SECONDS = 10;

/** Node has no Web Audio. This stands for a looping source, on a clock that the test drives. */
class LoopingNode {
  constructor(context) {
    this.context = context;
  }
  start(_when, offsetSeconds) {
    this.zeroTime = this.context.currentTime - offsetSeconds;
  }
  stop() {
    this.isStopped = true;
  }
  get placeSeconds() {
    return this.isStopped ? undefined : (this.context.currentTime - this.zeroTime) % DURATION_SECONDS;
  }
}

class Context {
  currentTime = 0;
  decodeAudioData = vi.fn(async () => ({ numberOfChannels: 9, duration: DURATION_SECONDS }));
}

vi.stubGlobal("AudioBufferSourceNode", LoopingNode);
vi.stubGlobal("OfflineAudioContext", Context);

let context: Context;
let file: AudioFile;
beforeEach(async () => {
  context = new Context();
  file = await loadAudioFile(new File([new Uint8Array(64)], "nine.wav"));
});

function openAt(seconds) {
  context.currentTime = seconds;
  return file.open(context, () => undefined);
}

function closeAt(seconds, source) {
  context.currentTime = seconds;
  source.close();
}

it("carries on from where it was closed, round the loop", async () => {
  const first = await openAt(1);
  closeAt(14, first);
  expect(first.node.placeSeconds).toBeUndefined();
  expect((await openAt(20)).node.placeSeconds).toBe(3);
});

it("keeps its place when it is opened again during its fade-out", async () => {
  const fading = await openAt(1);
  const reopened = await openAt(4);
  expect(reopened.node.placeSeconds).toBe(3);
  closeAt(4.5, fading);
  expect(reopened.node.placeSeconds).toBe(3.5);
  closeAt(6, reopened);
  expect(reopened.node.placeSeconds).toBeUndefined();
  expect((await openAt(30)).node.placeSeconds).toBe(5);
});

it("is decoded once when it is opened again during its decoding", async () => {
  const [outdated, wanted] = await Promise.all([openAt(0), openAt(0)]);
  closeAt(2, outdated);
  expect(wanted.node.placeSeconds).toBe(2);
  expect(context.decodeAudioData).toHaveBeenCalledTimes(1);
});

it("names a file that fails to decode, and tries afresh on the next opening", async () => {
  context.decodeAudioData.mockRejectedValueOnce(new Error("Out of memory"));
  await expect(openAt(0)).rejects.toThrow("“nine.wav” is not a sound");
  expect((await openAt(5)).node.placeSeconds).toBe(0);
});
