import type { FilterMatrix } from "../../dsp/filter-matrix.ts";
import { writeWav } from "../wav.ts";

export const FILTER_FILE = "filters.wav";

export interface Export {
  /** By name within the export's folder. */
  files: Record<string, string | Uint8Array>;
  /** What the user does next. */
  usage: string;
}

/** `pathOf` gives the full path that a file of the export will have. */
export type Exporter = (filters: FilterMatrix, pathOf: (name: string) => string) => Export;

export const indices = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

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
