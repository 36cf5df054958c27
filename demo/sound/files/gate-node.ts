import { NOT_DOWNLOADED, ProblemError } from "../../problems/problems.ts";
import type { GateLink } from "./deck.ts";
import { GATE_NAME } from "./gate.ts";
import gateUrl from "./gate-processor.ts?worker&url";

const prepared = new WeakSet<AudioContext>();

export async function createGate(
  context: AudioContext,
  channels: number,
): Promise<GateLink & { node: AudioNode }> {
  if (!prepared.has(context)) {
    await context.audioWorklet.addModule(gateUrl).catch(() => {
      throw new ProblemError(NOT_DOWNLOADED);
    });
    prepared.add(context);
  }
  const node = new AudioWorkletNode(context, GATE_NAME, {
    channelCount: channels,
    channelCountMode: "explicit",
    outputChannelCount: [channels],
  });
  return {
    node,
    tell: (command) => node.port.postMessage(command),
    shut: () =>
      new Promise((resolve) => {
        const done = (): void => {
          context.removeEventListener("statechange", done);
          resolve();
        };
        node.port.onmessage = done;
        node.port.postMessage({ type: "shut" });
        // A context that has stopped would never answer.
        if (context.state === "running") context.addEventListener("statechange", done);
        else done();
      }),
  };
}
