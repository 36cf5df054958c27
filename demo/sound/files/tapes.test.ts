import { expect, it, vi } from "vitest";
import { DecodedTape } from "./tapes.ts";

it("a decoded file keeps its place, and only its own end counts as one", async () => {
  const context = { currentTime: 1, decodeAudioData: async () => ({ duration: 10 }) };
  const nodes = [];
  // Node has no Web Audio.
  vi.stubGlobal(
    "AudioBufferSourceNode",
    class {
      context = context;
      start = vi.fn(() => nodes.push(this));
      stop = () => this.onended?.();
      connect() {}
      disconnect() {}
    },
  );
  const tape = new DecodedTape(new Blob());
  tape.onEnded = vi.fn();
  await tape.plugInto({ context });
  await tape.play();
  context.currentTime = 4;
  tape.pause();
  context.currentTime = 20;
  await tape.play();
  expect(nodes[1].start).toHaveBeenCalledWith(0, 3);
  expect(tape.onEnded).not.toHaveBeenCalled();
  context.currentTime = 27.1;
  nodes[1].onended();
  expect([tape.seconds, tape.onEnded.mock.calls.length]).toEqual([10, 1]);
});
