import { expect, it } from "vitest";
import { atSampleRate, recordingOfSamples } from "./recording.ts";

const tone = (hertz, rate, frames, first = 0) =>
  Float32Array.from({ length: frames }, (_, frame) =>
    Math.sin((2 * Math.PI * hertz * (first + frame)) / rate),
  );

it.each([
  [44_100, 15_000, 1],
  [8000, 1000, 1],
  [96_000, 15_000, 1],
  [96_000, 30_000, 0],
])("from %i Hz to 48 kHz, a tone of %i Hz has gain %i within −80 dB", async (rate, hertz, gain) => {
  const block = new Float32Array(1000);
  await atSampleRate(recordingOfSamples([tone(hertz, rate, rate / 10)], rate), 48_000).read(1234, [block]);
  const wanted = tone(hertz, 48_000, 1000, 1234);
  expect(Math.max(...block.map((sample, frame) => Math.abs(sample - gain * wanted[frame])))).toBeLessThan(
    1e-4,
  );
});
