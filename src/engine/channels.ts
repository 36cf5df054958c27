import { EarfieldError } from "../errors.ts";
import { LIMITS } from "../limits.ts";

/** A Web Audio node, native or wrapped, or a Tone node. */
export interface EngineDestination {
  readonly numberOfInputs: number;
  readonly channelCount: number;
}

export function checkBrowserCanCarry(outputs: number): void {
  if (outputs <= LIMITS.maxWebAudioChannels) return;
  throw new EarfieldError(
    `This rig has ${outputs} outputs, and Web Audio carries at most ${LIMITS.maxWebAudioChannels}. ` +
      'Use fewer, or render to a file with "earfield render".',
  );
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
        "Choose a device with more, raise its channel count in the system's sound settings, or use fewer speakers.",
    );
  }
  // A surround stream narrower than its device is rerouted by speaker label, so open every channel.
  const wanted = outputs > 2 ? offered : outputs;
  if (device.channelCount < wanted) device.channelCount = wanted;
  if (device.channelCount !== outputs) device.channelInterpretation = "discrete";
}

/** Readies `destination` to take `outputs` channels unmixed, and returns the node to connect to. */
export function prepareDestination(destination: EngineDestination, outputs: number): AudioNode {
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
