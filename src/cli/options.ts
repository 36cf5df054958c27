import { type Command, InvalidArgumentError, Option } from "commander";
import { LIMITS } from "../limits.ts";
import type { Place } from "../rig/schema/place-schema.ts";

export const RIG_HELP = "Name a rig file, or a preset such as desktop.";
export const SOUND_OUTPUT_HELP =
  "Name the file to write: float32 .wav or, with ffmpeg, .flac, .aiff, .caf or .w64.";
export const WAV_OUTPUT_HELP = "Name the float32 WAV file to write.";

/** From a list with commas. A part that is empty, or no number, is NaN. */
export const numbersIn = (text: string): number[] =>
  text.split(",").map((part) => (part.trim() === "" ? Number.NaN : Number(part)));

export function parseNumbers(text: string, count: number, cure: string): number[] {
  const numbers = numbersIn(text);
  if (numbers.length === count && numbers.every(Number.isFinite)) return numbers;
  throw new InvalidArgumentError(cure);
}

export const parseNumber = (text: string): number => parseNumbers(text, 1, "Give a number, with no unit.")[0];

export function parseSampleRate(text: string): number {
  const rate = Number(text);
  if (Number.isInteger(rate) && rate >= LIMITS.minSampleRateHz && rate <= LIMITS.maxSampleRateHz) return rate;
  throw new InvalidArgumentError(
    `Give a whole number of hertz from ${LIMITS.minSampleRateHz} to ${LIMITS.maxSampleRateHz}.`,
  );
}

export const sampleRateOption = (): Option =>
  new Option("--sample-rate <hz>", "Use this sample rate instead of the rig's.").argParser(parseSampleRate);

/** The output goes last or after -o, as the user likes. The action always finds it in its `output` argument. */
export function addOutput(command: Command, kind: "file" | "folder", help: string): Command {
  return command
    .argument("[output]", help)
    .option(`-o, --output <${kind}>`, "Name the output, in place of the last argument.")
    .hook("preAction", () => {
      const at = command.processedArgs.length - 1;
      const [last, flagged] = [command.processedArgs[at], command.opts().output];
      if (last !== undefined && flagged !== undefined)
        command.error("error: The output is given twice. Put it last, or after -o.");
      command.processedArgs[at] = last ?? flagged;
      if (command.processedArgs[at] === undefined)
        command.error(`error: The output is missing. Give ${help}, last or after -o.`);
    });
}

export const addExample = (command: Command, ...lines: string[]): Command =>
  command.addHelpText("after", `\nExample:\n${lines.map((line) => `  ${line}`).join("\n")}`);

export function parseFrequencies(text: string): number[] {
  const frequencies = text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(Number);
  if (frequencies.length === 0 || !frequencies.every((hertz) => Number.isFinite(hertz) && hertz >= 0)) {
    throw new InvalidArgumentError(
      "Give frequencies in hertz, none negative, with commas between: 500,1000.",
    );
  }
  if (frequencies.length > LIMITS.maxResponseFrequencies) {
    throw new InvalidArgumentError(`Give at most ${LIMITS.maxResponseFrequencies} frequencies.`);
  }
  return frequencies;
}

export function parseLatencyMs(text: string): number {
  const milliseconds = Number(/^([\d.]+)\s*(ms)?$/.exec(text)?.[1]);
  if (milliseconds <= 1000) return milliseconds;
  throw new InvalidArgumentError("Give milliseconds from 0 to 1000.");
}

/** For an option that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** AZ,EL,DIST, of which the last two may be left out. May be repeated. */
export function collectPlace(text: string, earlier: Place[] = []): Place[] {
  const parts = numbersIn(text);
  const [azimuth, elevation = 0, distance = 1] = parts;
  if (
    parts.length <= 3 &&
    Math.abs(azimuth) <= 360 &&
    Math.abs(elevation) <= 90 &&
    distance > 0 &&
    distance <= 50
  ) {
    return [...earlier, { azimuth, elevation, distance }];
  }
  throw new InvalidArgumentError(
    "Give azimuth and elevation in degrees, and a distance of up to 50 m: 30,0,1.",
  );
}
