import type { Problem } from "../../problems/problems.ts";

const PROCESSING = {
  echoCancellation: "echo cancellation",
  noiseSuppression: "noise suppression",
  autoGainControl: "automatic gain control",
  voiceIsolation: "voice isolation",
};

const GET_TWO_CHANNELS =
  "Each ear needs its own channel. Choose a stereo input, and set it to two channels in the system's sound settings. " +
  "Headset sockets and Bluetooth are mono.";

/** Two real microphones always differ by far more than this share of their power. */
const LEAST_DIFFERENCE = 1e-6;

type Settings = Partial<Record<keyof typeof PROCESSING | "channelCount", unknown>>;

/** Why an input with these settings cannot measure, if it cannot. A browser may leave any of them unsaid. */
export function faultInSettings(settings: Settings, needsPair = true): Problem | undefined {
  const active = Object.entries(PROCESSING).flatMap(([key, name]) =>
    settings[key as keyof Settings] ? name : [],
  );
  // Processing comes first, since it is often what makes an input mono.
  if (active.length > 0) {
    return {
      what: `The browser left ${new Intl.ListFormat("en-GB").format(active)} on, which would distort the measurement.`,
      cure: "Close other tabs that use the microphone, or try another browser, or use “earfield measure”.",
    };
  }
  if (!needsPair || settings.channelCount !== 1) return undefined;
  return { what: "The browser records this input in mono.", cure: GET_TWO_CHANNELS };
}

/** One is the other times a gain: the squared correlation is 1. */
function areCopies(left: Float32Array, right: Float32Array): boolean {
  let [leftPower, rightPower, product] = [0, 0, 0];
  for (let frame = 0; frame < left.length; frame++) {
    leftPower += left[frame] ** 2;
    rightPower += right[frame] ** 2;
    product += left[frame] * right[frame];
  }
  return product ** 2 > (1 - LEAST_DIFFERENCE) * leftPower * rightPower;
}

export function faultInChannels([left, right]: Float32Array[]): Problem | undefined {
  if (!areCopies(left, right)) return undefined;
  return { what: "Both channels of this input carry the same sound, so it is mono.", cure: GET_TWO_CHANNELS };
}
