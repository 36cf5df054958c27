import type { FilterMatrix } from "../../dsp/filter-matrix.ts";
import { EarfieldError } from "../../errors.ts";
import { indices } from "../../math/samples.ts";
import { writeWav } from "../wav.ts";

export const FILTER_FILE = "filters.wav";

export interface Export {
  /** By name within the export's folder. */
  files: Record<string, string | Uint8Array>;
  /** What the user does next. */
  usage: string;
}

/** `pathOf` gives the path that a file of the export will have. */
export type Exporter = (filters: FilterMatrix, pathOf: (name: string) => string) => Export;

export const MAX_CHANNELS = 64;

/** jconvolver, ffmpeg and PipeWire happen to share one limit. */
export function checkChannels(program: string, { inputs, outputs }: FilterMatrix): void {
  const channels = Math.max(inputs, outputs);
  if (channels <= MAX_CHANNELS) return;
  throw new EarfieldError(
    `${program} takes at most ${MAX_CHANNELS} channels, and this rig has ${channels}. Export for brutefir or camilladsp, or use "earfield stream".`,
  );
}

export const isWindowsPath = (path: string): boolean => /^([a-z]:[\\/]|\\\\)/i.test(path);

/** Every path, in the order of the filter file's channels. */
export function pathsOf({
  inputs,
  outputs,
}: FilterMatrix): { path: number; input: number; output: number }[] {
  return indices(inputs * outputs).map((path) => ({
    path,
    input: Math.floor(path / outputs),
    output: path % outputs,
  }));
}

export const filterWav = ({ sampleRate, taps }: FilterMatrix): Uint8Array =>
  writeWav({ sampleRate, channels: taps });

export const lines = (...parts: (string | string[])[]): string => `${parts.flat().join("\n")}\n`;

/** One word for a POSIX shell. */
export const shellWord = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
