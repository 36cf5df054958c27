import { existsSync } from "node:fs";
import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { analyzeLoaded } from "../../analysis/analyze.ts";
import { HEAD_NAMES, isHeadName, withEveryHead } from "../../analysis/playback.ts";
import { earSection } from "../../analysis/report/ear-report.ts";
import { htmlReport } from "../../analysis/report/html.ts";
import { reportSections } from "../../analysis/report/report.ts";
import { EarfieldError } from "../../errors.ts";
import { loadRig } from "../../load/load-rig.ts";
import { readNamedFile } from "../../node/files/named-file.ts";
import { type OpenedRig, openRig } from "../../node/files/open-rig.ts";
import { checkOutput, writeOutputFile } from "../../node/files/output-file.ts";
import { announceDesign } from "../../node/terminal/designing.ts";
import { withProgress } from "../../node/terminal/progress.ts";
import { reportNote, reportWarnings, reportWritten } from "../../node/terminal/report.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { isPresetName, presetNames } from "../../rig/presets.ts";
import type { Rig } from "../../rig/rig.ts";
import { analyzeEarFile, type EarFlags } from "./analyze-ear.ts";
import { textReport } from "./analyze-text.ts";

interface AnalyzeOptions extends EarFlags {
  sampleRate?: number;
  reverberation?: number;
  roomVolume?: number;
  json?: boolean;
  html?: string;
}

async function openPlayback(argument: string, design: Rig): Promise<OpenedRig> {
  if (/\.wav$/i.test(argument)) {
    const loaded = await loadRig(
      { ...design, measured: argument, audition: undefined },
      { readFile: readNamedFile },
    );
    reportNote(loaded.room?.note);
    return { loaded, paths: [argument] };
  }
  if (!isHeadName(argument)) {
    if (isPresetName(argument) || /[./\\]/.test(argument) || existsSync(argument)) {
      return openRig(argument, design.sampleRate);
    }
    throw new EarfieldError(
      `"${argument}" is not a rig or a head. Give a rig file, a .sofa file, or one of: ${[...HEAD_NAMES, ...presetNames].join(", ")}.`,
    );
  }
  return {
    loaded: await loadRig(withEveryHead(design, argument), { readFile: readNamedFile }),
    paths: [argument],
  };
}

/** The flags overrule the room of the rig that plays. */
function inRoom(loaded: LoadedRig, { reverberation, roomVolume }: AnalyzeOptions): LoadedRig {
  if ((reverberation ?? roomVolume) === undefined) return loaded;
  const { rig } = loaded;
  if (rig.speakers.length === 0 || loaded.room) {
    throw new EarfieldError(
      `--reverberation and --room-volume describe a modelled room, but this rig ${loaded.room ? "has a measured one" : "has no speakers"}. Leave them out.`,
    );
  }
  const room = {
    volume: roomVolume ?? rig.room?.volume,
    reverberationSeconds: reverberation ?? rig.room?.reverberationSeconds,
  };
  return { ...loaded, rig: parseRig({ ...rig, room }) };
}

/** Six figures are more than any simulation here is good for. */
const shortened = (_: string, value: unknown): unknown =>
  typeof value === "number" ? Number(value.toPrecision(6)) : value;

export async function analyze(rig: string, options: AnalyzeOptions): Promise<void> {
  const design = await openRig(rig, options.sampleRate);
  const playback =
    options.playback === undefined ? design : await openPlayback(options.playback, design.loaded.rig);
  const heard = inRoom(playback.loaded, options);
  if (options.html !== undefined)
    await checkOutput(options.html, [
      ...design.paths,
      ...playback.paths,
      ...(options.ear ? [options.ear] : []),
    ]);
  const ear = await analyzeEarFile(design.loaded, options);

  announceDesign(design.loaded.rig);
  const analysis = await withProgress("Analysing", (onProgress) =>
    analyzeLoaded(playback === design ? heard : design.loaded, heard, onProgress),
  );

  const playedOn = options.playback === undefined ? "" : `, played on ${options.playback}`;
  const title = `Analysis of ${analysis.name ?? rig}${playedOn}`;
  const sections = [...reportSections(analysis), ...(ear ? [earSection(ear)] : [])];
  if (options.html !== undefined) {
    const bytes = new TextEncoder().encode(htmlReport(title, sections));
    await writeOutputFile(options.html, (write) => write(bytes));
  }
  if (options.json) reportWarnings(analysis.warnings);
  process.stdout.write(
    options.json
      ? `${JSON.stringify({ ...analysis, ear: ear && { ...ear, seat: undefined } }, shortened)}\n`
      : textReport(title, sections),
  );
  if (options.html !== undefined) reportWritten(options.html, "the report, with plots");
}
