import { readFileSync } from "node:fs";
import { readSofa } from "../../src/io/sofa.ts";
import { type Channels, convolve } from "./signal.ts";

/**
 * A listener made of raw measured responses, with none of the product's interpolation in between.
 * The function that it returns turns the signals of speakers at `azimuths` into [left ear, right ear].
 */
export async function measuredListener(
  path: string,
  azimuths: number[],
  sampleRate: number,
): Promise<(speakers: Channels) => Channels> {
  const { hrirs } = await readSofa(new Uint8Array(readFileSync(path)), { name: path });
  if (hrirs.sampleRate !== sampleRate || hrirs.delaysSamples.some((delay) => delay !== 0)) {
    throw new Error(`${path} cannot be used raw at ${sampleRate} Hz`);
  }
  const responses = azimuths.map((azimuth) => {
    const radians = (azimuth * Math.PI) / 180;
    for (let index = 0; 3 * index < hrirs.positions.length; index++) {
      const [x, y, z] = hrirs.positions.subarray(3 * index);
      if ((x * Math.cos(radians) + y * Math.sin(radians)) / Math.hypot(x, y, z) < 1 - 1e-6) continue;
      return [0, 1].map((ear) =>
        hrirs.responses.subarray((2 * index + ear) * hrirs.tapCount).slice(0, hrirs.tapCount),
      );
    }
    throw new Error(`${path} was not measured at ${azimuth}°`);
  });
  return (speakers) =>
    [0, 1].map((ear) =>
      speakers
        .map((samples, speaker) => convolve(samples, responses[speaker][ear]))
        .reduce((sum, samples) => sum.map((value, frame) => value + samples[frame])),
    );
}
