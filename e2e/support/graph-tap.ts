// Records inside the page's audio graph. A worklet is given every quantum, however late the device is.
import type { Page } from "@playwright/test";
import type { Channels } from "./signal.ts";

export interface Tapped {
  sampleRate: number;
  /** What the page gave its destination. */
  output: Channels;
  /** In step with it: the two channels of the newest file, input or tab, as the browser handed them over. */
  source: Channels;
  /** The frame at which that source had taken over from the last. */
  sourceFrom: number;
}

/** Runs on the audio thread. Sends blocks of [the source's two channels, then the output's][frame]. */
function registerTap() {
  const BLOCK_FRAMES = 2048;
  class Tap extends AudioWorkletProcessor {
    frames = 0;
    firstFrame = 0;

    process(inputs) {
      // The node runs for a moment before its inputs are connected.
      if (inputs.some((input) => input.length < 2)) return true;
      const channels = inputs.flat();
      // Reckoned afresh each time, since the first reckoning may be a quarter of a second early.
      this.firstFrame = Math.max(this.firstFrame, currentFrame - this.frames);
      this.frames += channels[0].length;
      if (!this.block) {
        this.block = channels.map(() => new Float32Array(BLOCK_FRAMES));
        this.filled = 0;
      }
      for (const [at, samples] of channels.entries()) this.block[at].set(samples, this.filled);
      this.filled += channels[0].length;
      if (this.filled === BLOCK_FRAMES) {
        this.port.postMessage({ block: this.block, firstFrame: this.firstFrame });
        this.block = undefined;
      }
      return true;
    }
  }
  registerProcessor("tap", Tap);
}

/** Runs in the page. */
function installTap(processorSource: string) {
  const { connect, disconnect } = AudioNode.prototype;
  const taps = new WeakMap();
  const isSilent = (channels, frame) => channels.every((samples) => samples[frame] === 0);

  function createTap(context) {
    const bus = (channelCount) =>
      new GainNode(context, {
        channelCount,
        channelCountMode: "explicit",
        channelInterpretation: "discrete",
      });
    const buses = [bus(2), bus(context.destination.maxChannelCount)];
    // With nothing playing into it, an input would have no channels.
    const zero = new ConstantSourceNode(context, { offset: 0 });
    zero.start();
    const tap = { context, buses, blocks: [], frames: 0, sourceFrames: 0, silentFrames: 0, firstFrame: 0 };
    tap.now = () => (tap.frames ? Math.round(context.currentTime * context.sampleRate) - tap.firstFrame : 0);
    const url = URL.createObjectURL(new Blob([processorSource], { type: "text/javascript" }));
    context.audioWorklet.addModule(url).then(() => {
      tap.node = new AudioWorkletNode(context, "tap", { numberOfInputs: 2, numberOfOutputs: 0 });
      for (const [input, node] of buses.entries()) {
        connect.call(zero, node);
        connect.call(node, tap.node, 0, input);
      }
      tap.node.port.onmessage = ({ data: { block, firstFrame } }) => {
        const [source, output] = [block.slice(0, 2), block.slice(2)];
        tap.blocks.push(block);
        tap.firstFrame = firstFrame;
        for (let frame = 0; frame < block[0].length; frame++, tap.frames++) {
          if (tap.frames >= tap.sourceFrom && !isSilent(source, frame)) tap.sourceFrames++;
          tap.silentFrames = isSilent(output, frame) ? tap.silentFrames + 1 : 0;
        }
      };
    });
    return tap;
  }

  globalThis.AudioContext = class extends AudioContext {
    constructor(options) {
      super(options);
      taps.set(this, createTap(this));
    }
  };
  AudioNode.prototype.connect = function (target, ...rest) {
    const tap = taps.get(this.context);
    if (tap && target instanceof AudioDestinationNode) {
      globalThis.tap = tap;
      connect.call(this, tap.buses[1]);
    }
    if (tap && (this instanceof MediaElementAudioSourceNode || this instanceof MediaStreamAudioSourceNode)) {
      if (tap.source) disconnect.call(tap.source, tap.buses[0]);
      tap.source = this;
      tap.sourceFrames = 0;
      // The last source may sound for a moment more, and every file here opens with a longer silence.
      tap.sourceFrom = tap.now() + 8192;
      connect.call(this, tap.buses[0]);
    }
    return connect.call(this, target, ...rest);
  };
  AudioNode.prototype.disconnect = function (...targets) {
    disconnect.apply(this, targets);
    const tap = taps.get(this.context);
    if (tap && targets[0] instanceof AudioDestinationNode) disconnect.call(this, tap.buses[1]);
  };
}

/** Call it before the page loads. Whatever the page plays is then kept, from its first sound on. */
export async function tapOutput(page: Page): Promise<void> {
  await page.addInitScript(installTap, `(${registerTap})()`);
}

const PATIENTLY = { polling: 20, timeout: 60_000 };

/** The place in the tap that the graph has reached. */
export const tapFrame = (page: Page): Promise<number> => page.evaluate(() => globalThis.tap?.now() ?? 0);

/** Waits until the graph has made `seconds` more sound, and the tap holds it. */
export async function elapse(page: Page, seconds: number): Promise<void> {
  await page.waitForFunction(() => globalThis.tap?.frames > 0, undefined, PATIENTLY);
  await page.waitForFunction(
    ([from, seconds]) => tap.frames >= from + seconds * tap.context.sampleRate,
    [await tapFrame(page), seconds],
    PATIENTLY,
  );
}

/** Waits until the newest source has given this many frames that are not silent. */
export async function sourceHasGiven(page: Page, frames: number): Promise<void> {
  await page.waitForFunction((frames) => globalThis.tap?.sourceFrames >= frames, frames, PATIENTLY);
}

/** Waits until the output has been nothing but zeros for `seconds`. */
export async function fallsSilent(page: Page, seconds: number): Promise<void> {
  await page.waitForFunction((s) => tap.silentFrames >= s * tap.context.sampleRate, seconds, PATIENTLY);
}

export async function readTap(page: Page, fromFrame = 0): Promise<Tapped> {
  const { encoded, ...rest } = await page.evaluate(async (fromFrame) => {
    const { context, blocks, sourceFrom = 0 } = globalThis.tap;
    const asText = (_, channel) =>
      new Promise((resolve) => {
        const reader = new FileReader();
        reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
        reader.readAsDataURL(new Blob(blocks.map((block) => block[channel])).slice(4 * fromFrame));
      });
    // As text, which crosses to the test many times faster than arrays do.
    const encoded = await Promise.all(blocks[0].map(asText));
    return { sampleRate: context.sampleRate, sourceFrom: sourceFrom - fromFrame, encoded };
  }, fromFrame);
  const channels = encoded.map(
    (text) => new Float32Array(new Uint8Array(Buffer.from(text, "base64")).buffer),
  );
  return { ...rest, source: channels.slice(0, 2), output: channels.slice(2) };
}

/** The next `seconds`, or a little more. */
export async function listen(page: Page, seconds: number): Promise<Tapped> {
  const from = await tapFrame(page);
  await elapse(page, seconds);
  return readTap(page, from);
}
