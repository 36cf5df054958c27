import { rig } from "../rig/rig.ts";
import { volumeTrim } from "../sound/built-in.ts";
import { gainOnRig } from "../sound/built-in-level.ts";
import { toAudioBuffer } from "../sound/source.ts";

export type Ear = "left" | "right";

const BURSTS = 3;
const BURST_SECONDS = 0.4;
/** A few decibels below the demo. */
const BURST_GAIN = 2;
export const EAR_CHECK_SECONDS = BURSTS * BURST_SECONDS;

/** Plays soft bursts of noise, centred where cancellation works best, to one ear. Resolves when they end. */
export function playEarCheck(ear: Ear, destination: AudioNode): Promise<void> {
  const { context } = destination;
  const burstFrames = Math.round(BURST_SECONDS * context.sampleRate);
  const gain = BURST_GAIN * volumeTrim() * gainOnRig(rig.peek());
  const bursts = Float32Array.from(
    { length: BURSTS * burstFrames },
    (_, frame) => gain * (2 * Math.random() - 1) * Math.sin((Math.PI * frame) / burstFrames) ** 4,
  );
  const silence = new Float32Array(bursts.length);
  const buffer = toAudioBuffer(ear === "left" ? [bursts, silence] : [silence, bursts], context.sampleRate);
  const noise = new AudioBufferSourceNode(context, { buffer });
  const band = new BiquadFilterNode(context, { type: "bandpass", frequency: 1000, Q: 0.7 });
  noise.connect(band).connect(destination);
  noise.start();
  return new Promise((resolve) => {
    noise.onended = () => {
      band.disconnect();
      resolve();
    };
  });
}
