import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";

/** A Web Audio node, native or wrapped, or a Tone node. */
export interface EngineDestination {
  readonly numberOfInputs: number;
  readonly channelCount: number;
}

/** On Linux, Chromium accepts a wider stream than this, reports no error, and plays nothing. */
const MAX_LINUX_DEVICE_CHANNELS = 12;
const USE_PLAYER = 'play through the server with "earfield serve --player NAME"';

/** How many of an engine's outputs fit in one Web Audio connection. */
export const carriedChannels = (outputs: number): number => Math.min(outputs, LIMITS.maxWebAudioChannels);

function checkBrowserCanCarry(outputs: number): void {
  if (outputs <= LIMITS.maxWebAudioChannels) return;
  throw new EarfieldError(
    `This rig has ${outputs} outputs, and Web Audio carries at most ${LIMITS.maxWebAudioChannels}. ` +
      `Use fewer, or ${USE_PLAYER}.`,
  );
}

function isLiveOnLinux({ context }: AudioDestinationNode): boolean {
  return !("startRendering" in context) && /Linux(?!.*Android)/.test(globalThis.navigator?.userAgent ?? "");
}

/** Channels pass by index, save that mono is copied to both of two inputs. */
export function channelLayout(channelCount: number, role: "input" | "output"): Required<AudioNodeOptions> {
  const channelInterpretation = role === "input" && channelCount <= 2 ? "speakers" : "discrete";
  return { channelCount, channelCountMode: "explicit", channelInterpretation };
}

function openDevice(device: AudioDestinationNode, outputs: number): void {
  const offered = Math.min(device.maxChannelCount || device.channelCount, LIMITS.maxWebAudioChannels);
  if (offered < outputs) {
    throw new EarfieldError(
      `This rig needs ${outputs} output channels, and the audio device offers ${offered}. ` +
        `Choose a device with more, raise its channel count in the system's sound settings, or ${USE_PLAYER}.`,
    );
  }
  const usable = isLiveOnLinux(device) ? Math.min(offered, MAX_LINUX_DEVICE_CHANNELS) : offered;
  if (usable < outputs) {
    throw new EarfieldError(
      `This rig needs ${outputs} output channels, and on Linux the browser plays at most ${usable}, ` +
        `whatever the device offers. Use fewer, or ${USE_PLAYER}.`,
    );
  }
  // A surround stream narrower than its device is rerouted by speaker label, so open every channel.
  const wanted = outputs > 2 ? usable : outputs;
  if (device.channelCount < wanted) device.channelCount = wanted;
  if (device.channelCount !== outputs) device.channelInterpretation = "discrete";
}

/** Readies `destination` to take `outputs` channels unmixed, and returns the node to connect to. */
export function prepareDestination(destination: EngineDestination, outputs: number): AudioNode {
  checkBrowserCanCarry(outputs);
  // A Tone node keeps its Web Audio node under `input`, perhaps several deep.
  let inner: object = destination;
  while ("input" in inner && inner.input instanceof Object) inner = inner.input;
  const node = inner as AudioNode;

  if ("maxChannelCount" in destination) {
    openDevice(node.context.destination, outputs);
  } else if (node.channelCountMode !== "max" && node.channelCount < outputs) {
    throw new EarfieldError(
      `This rig has ${outputs} outputs, and that node would mix them down to ${node.channelCount}. ` +
        "Raise its channelCount, or connect to another node.",
    );
  }
  return node;
}
