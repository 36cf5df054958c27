import type { FilterMatrix } from "../../dsp/filter-matrix.ts";
import { EarfieldError } from "../../errors.ts";
import { quote, suggest } from "../../rig/schema/schema-parts.ts";
import { bruteFir, ffmpeg, jconvolver } from "./command-line.ts";
import { camillaDsp, easyEffects, equalizerApo, pipeWire } from "./desktop.ts";
import { type Exporter, FILTER_FILE, filterWav, isWindowsPath } from "./exporter.ts";

export interface ExportedFilters {
  /** By name within the export's folder. */
  files: Record<string, Uint8Array>;
  /** What the user does next. */
  usage: string;
}

/** The programs that `exportFilters` can write for. */
export const exportNames = [
  "camilladsp",
  "equalizer-apo",
  "pipewire",
  "easyeffects",
  "brutefir",
  "jconvolver",
  "ffmpeg",
  "wav",
] as const;

type ExportName = (typeof exportNames)[number];

const plainWav: Exporter = (filters) => ({
  files: { [FILTER_FILE]: filterWav(filters) },
  usage: `${FILTER_FILE} holds ${filters.inputs} × ${filters.outputs} filters at ${filters.sampleRate} Hz. Counting from 0, its channel input × ${filters.outputs} + output carries that input to that output. Turn off any normalising in the convolver.`,
});

const EXPORTERS: Record<ExportName, { write: Exporter; needsFolder?: true }> = {
  camilladsp: { write: camillaDsp, needsFolder: true },
  "equalizer-apo": { write: equalizerApo },
  pipewire: { write: pipeWire, needsFolder: true },
  easyeffects: { write: easyEffects },
  brutefir: { write: bruteFir, needsFolder: true },
  jconvolver: { write: jconvolver },
  ffmpeg: { write: ffmpeg },
  wav: { write: plainWav },
};

/** "Equalizer APO" is "equalizer-apo". */
export function exportNameOf(program: string): ExportName {
  const plain = (text: string): string =>
    String(text)
      .toLowerCase()
      .replace(/[^a-z]/g, "");
  const known = exportNames.find((name) => plain(name) === plain(program));
  if (known) return known;
  throw new EarfieldError(
    `There is no export for ${quote(program)}. ${suggest(String(program), exportNames)}`,
  );
}

function pathsWithin(folder: string): (name: string) => string {
  const separator = isWindowsPath(folder) ? "\\" : "/";
  const start =
    folder === "" || folder.endsWith("/") || folder.endsWith(separator) ? folder : folder + separator;
  return (name) => (name === "." ? folder || name : start + name);
}

function checkFilters(filters: FilterMatrix): void {
  const { inputs, outputs, sampleRate, taps } = filters ?? {};
  const isEven = (path: Float32Array) => path?.length > 0 && path.length === taps[0].length;
  const hasCounts = [inputs, outputs, sampleRate].every((count) => Number.isInteger(count) && count > 0);
  if (!hasCounts || !Array.isArray(taps) || taps.length !== inputs * outputs || !taps.every(isEven)) {
    throw new EarfieldError(
      "Filters must be { inputs, outputs, sampleRate, taps }, with inputs × outputs Float32Arrays of one length in taps. If they come from designFilters, await it first.",
    );
  }
  if (!taps.every((path) => path.every(Number.isFinite))) {
    throw new EarfieldError("The filters hold NaN or infinite taps. Design them again.");
  }
}

/**
 * Makes the files with which another convolver plays `filters`, but does not write them. `program` is one of
 * `exportNames`, and `folder` is the full path at which you will keep the files.
 */
export function exportFilters(filters: FilterMatrix, program: string, folder = ""): ExportedFilters {
  const name = exportNameOf(program);
  const { write, needsFolder } = EXPORTERS[name];
  if (needsFolder && !folder.startsWith("/") && !isWindowsPath(folder)) {
    throw new EarfieldError(
      `The ${name} export names its filters by full path. Give the whole path of the folder that will hold them, such as /opt/earfield.`,
    );
  }
  checkFilters(filters);
  const { files, usage } = write(filters, pathsWithin(folder));
  const encoded = Object.entries(files).map(([file, contents]) => [
    file,
    typeof contents === "string" ? new TextEncoder().encode(contents) : contents,
  ]);
  return { files: Object.fromEntries(encoded), usage };
}
