import { EarfieldError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { withWavInput } from "../files/process-wav.ts";
import { atSampleRate, type Recording, recordingOfFile, recordingOfSamples } from "../files/recording.ts";
import type { LiveInput } from "./live-types.ts";

/** An input that is ready to be played. */
export interface OpenInput {
  input: LiveInput;
  name: string;
  /** 0 for no input. */
  channels: number;
  /** At the engine's rate. */
  recording?: Recording;
  close(): void;
}

/** Refuses a sound that cannot be played, and otherwise gives it at `sampleRate`. */
export function playableAt(recording: Recording, sampleRate: number): Recording {
  const { minResponseRateHz: min, maxResponseRateHz: max } = LIMITS;
  if (recording.channels === 0 || recording.frames === 0)
    throw new EarfieldError(`${recording.name} is empty. Choose another sound.`);
  if (recording.sampleRate >= min && recording.sampleRate <= max) return atSampleRate(recording, sampleRate);
  throw new EarfieldError(
    `${recording.name} is at ${recording.sampleRate} Hz. Resample it to a rate from ${min} to ${max} Hz.`,
  );
}

export async function openInput(input: LiveInput, sampleRate: number): Promise<OpenInput> {
  const opened = (given: Recording, close = (): void => {}): OpenInput => {
    const recording = playableAt(given, sampleRate);
    return { input, name: recording.name, channels: recording.channels, recording, close };
  };
  switch (input.kind) {
    case "none":
    case "capture":
      return { input, name: "The input", channels: input.kind === "none" ? 0 : input.channels, close() {} };
    case "clip":
      return opened(recordingOfSamples(input.samples, input.sampleRate));
    case "recording":
      return opened(input);
    case "file":
      // The file is lent until `close` is called.
      return new Promise((resolve, reject) => {
        withWavInput(
          input.path,
          (file) => new Promise<void>((close) => resolve(opened(recordingOfFile(file), close))),
        ).catch(reject);
      });
  }
}
