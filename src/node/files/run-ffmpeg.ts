import { spawn } from "node:child_process";
import { pipeline } from "node:stream/promises";
import { ifStopped } from "./temporary-file.ts";

export interface FfmpegRun {
  stdout: string;
  /** Its end, since a damaged film may have a complaint for every frame. */
  stderr: string;
  signal: NodeJS.Signals | null;
  /** Also if the program is not installed. */
  failed: boolean;
}

const KEPT_CHARACTERS = 4096;

/** Runs it to its end, or until this process is stopped. Rejects only with what `input` throws. */
export async function runFfmpeg(
  words: string[],
  {
    program = "ffmpeg",
    input = [],
  }: { program?: string; input?: AsyncIterable<Uint8Array> | Uint8Array[] } = {},
): Promise<FfmpegRun> {
  const child = spawn(program, ["-v", "error", ...words]);
  const printed = { stdout: "", stderr: "" };
  child.stdout.on("data", (part) => {
    printed.stdout += part;
  });
  child.stderr.on("data", (part) => {
    printed.stderr = (printed.stderr + part).slice(-KEPT_CHARACTERS);
  });
  const ended = new Promise<FfmpegRun>((resolve) => {
    child.on("error", () => resolve({ ...printed, signal: null, failed: true }));
    child.on("close", (code, signal) => resolve({ ...printed, signal, failed: code !== 0 }));
  });
  const kill = (): boolean => child.kill("SIGKILL");
  let fault: unknown;
  async function* watched(): AsyncGenerator<Uint8Array> {
    try {
      yield* input;
    } catch (error) {
      if (child.stdin.destroyed) return;
      fault = error;
      kill();
    }
  }
  // If the pipe breaks, the program's own end says why.
  const [run] = await ifStopped(kill, () =>
    Promise.all([ended, pipeline(watched, child.stdin).catch(() => undefined)]),
  );
  if (fault) throw fault;
  return run;
}

const demuxersByPath = new Map<string | undefined, string>();

/** What `ffmpeg -demuxers` prints, or undefined without ffmpeg. It is slow to start, so it is asked once. */
export async function ffmpegDemuxers(): Promise<string | undefined> {
  const { PATH } = process.env;
  if (!demuxersByPath.has(PATH)) {
    const { stdout, failed } = await runFfmpeg(["-demuxers"]);
    if (!failed) demuxersByPath.set(PATH, stdout);
  }
  return demuxersByPath.get(PATH);
}

/** Some versions report a full disk and then exit as if all were well. */
export const isOutOfRoom = ({ signal, stderr }: FfmpegRun): boolean =>
  signal === "SIGXFSZ" || /No space left|quota exceeded|File too large/.test(stderr);
