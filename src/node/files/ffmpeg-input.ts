import { tmpdir } from "node:os";
import { resolve } from "node:path";
import { EarfieldError } from "../../errors.ts";
import { FLOAT_BYTES } from "../../io/wav/wav-encode.ts";
import type { NeedsDecoder } from "../../io/wav/wav-format.ts";
import { type ChannelMap, mapOfNames } from "../../scene/channel-map.ts";
import { SN3D_LABELS } from "../../scene/harmonic-labels.ts";
import { accessing, reportWarnings } from "../terminal/report.ts";
import { ffmpegDemuxers, isOutOfRoom, runFfmpeg } from "./run-ffmpeg.ts";
import { withTemporaryPath } from "./temporary-file.ts";

/** Playlists, scripts and descriptions of streams, which would have ffmpeg open something else. */
const POINTS_ELSEWHERE =
  /^(concat|hls|applehttp|dash|webm_dash|imf|sdp|rtp|rtsp|sap|image2|vobsub|mlv|avisynth|vapoursynth|lavfi)/;
/** How ffmpeg, before and from version 6.1, reports a damaged frame or a file that is cut short. */
const UNDECODED =
  /Error while decoding|Decoding error|Error submitting packet|partial file|ended prematurely/;
const HEADER_ROOM_BYTES = 2 ** 16;

/** The words that let ffmpeg read this one local file, in any format that it knows. Undefined without ffmpeg. */
async function inputWords(location: string): Promise<string[] | undefined> {
  const demuxers = await ffmpegDemuxers();
  if (demuxers === undefined) return undefined;
  const formats = [...demuxers.matchAll(/^ D[ E] +(\w[\w,]+) /gm)].map(([, names]) => names);
  const allowed = formats.filter((names) => !POINTS_ELSEWHERE.test(names)).join(",");
  return ["-protocol_whitelist", "file", "-format_whitelist", allowed, "-i", `file:${resolve(location)}`];
}

/** From a layout as ffprobe prints it: `22.2`, `3 channels (FL+FR+WL)` or `ambisonic 1+stereo`. `table` is `ffmpeg -layouts`. */
export function mapOfFfmpegLayout(layout: string, table: string): ChannelMap | undefined {
  const [, order, speakers] = /^(?:ambisonic (\d{1,2})\+?)?(.*)$/s.exec(layout) ?? [];
  const harmonics = Array.from(
    { length: order ? (Number(order) + 1) ** 2 : 0 },
    (_, acn) => SN3D_LABELS[acn] ?? "NA",
  );
  const rows = table.split("Standard channel layouts").at(-1)?.split("\n") ?? [];
  const listed = rows.map((row) => row.trim().split(/\s+/)).find(([name]) => name === speakers)?.[1];
  const names = speakers ? (listed ?? speakers.replace(/^\d+ channels \((.*)\)$/, "$1")).split("+") : [];
  return mapOfNames([...harmonics, ...names.map((name) => name.replace(/@.*/, "").replace(/^AMBI/, "ACN"))]);
}

/** For the layouts that the copy's mask cannot state. */
async function probeLabels(input: string[]): Promise<ChannelMap | undefined> {
  const entries = [
    "-select_streams",
    "a:0",
    "-show_entries",
    "stream=channel_layout",
    "-of",
    "default=nw=1:nk=1",
  ];
  const [layout] = (await runFfmpeg([...input, ...entries], { program: "ffprobe" })).stdout.split(/\r?\n/);
  if (!layout || layout === "unknown") return undefined;
  return mapOfFfmpegLayout(layout, (await runFfmpeg(["-layouts"])).stdout);
}

/**
 * Lends a float32 WAV of the first sound in the file at `location`, at its own rate and layout. Decoding stops soon
 * after `maxSamples`. Without ffmpeg, throws `refusal`.
 */
export async function withDecodedCopy<Result>(
  { path, location, maxSamples }: { path: string; location: string; maxSamples?: number },
  refusal: NeedsDecoder,
  use: (copyPath: string, probe: () => Promise<ChannelMap | undefined>) => Promise<Result>,
): Promise<Result> {
  const input = await inputWords(location);
  if (!input) throw refusal;
  const decode = async (copyPath: string): Promise<Result> => {
    const run = await runFfmpeg([
      // Its guess would pass for the file's own labels.
      ...["-nostdin", "-guess_layout_max", "0", ...input, "-map", "0:a:0"],
      ...(maxSamples ? ["-fs", String(FLOAT_BYTES * maxSamples + HEADER_ROOM_BYTES)] : []),
      ...["-map_metadata", "-1", "-c:a", "pcm_f32le", "-rf64", "auto", "-f", "wav", "-y", `file:${copyPath}`],
    ]);
    if (isOutOfRoom(run))
      throw new EarfieldError(`${tmpdir()} has no room to decode ${path}. Point TMPDIR at a larger disk.`);
    if (run.failed) {
      throw new EarfieldError(
        `${refusal.fault}, and ffmpeg found no sound in it. Check that it is whole, has a sound track, and is not a playlist.`,
      );
    }
    // It passes over what it cannot decode, and still succeeds.
    if (UNDECODED.test(run.stderr))
      reportWarnings([
        `ffmpeg could not decode all of ${path}, so some sound is missing. Copy or export it again.`,
      ]);
    return use(copyPath, () => probeLabels(input));
  };
  return accessing("write", `a copy of ${path} in ${tmpdir()}`, () => withTemporaryPath(tmpdir(), decode));
}
