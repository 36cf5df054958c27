import { execFile } from "node:child_process";
import { tmpdir } from "node:os";
import { resolve } from "node:path";
import { promisify } from "node:util";
import { EarfieldError } from "../../errors.ts";
import { FLOAT_BYTES } from "../../io/wav/wav-encode.ts";
import { accessing } from "../terminal/report.ts";
import { ifStopped, withTemporaryPath } from "./temporary-file.ts";

/** No playlists, which would have ffmpeg open other files. */
const CONTAINERS = "wav,w64,flac,mp3,ogg,aiff,caf,au,mov,matroska,aac,ac3,eac3,wv,ape,asf";
const HEADER_ROOM_BYTES = 2 ** 16;

/**
 * Lends a float32 WAV of the first sound in the file at `location`, at its own rate and layout. Decoding stops soon
 * after `maxSamples`. Without ffmpeg, throws `refusal`.
 */
export function withDecodedCopy<Result>(
  { path, location, maxSamples }: { path: string; location: string; maxSamples?: number },
  refusal: EarfieldError,
  use: (copyPath: string) => Promise<Result>,
): Promise<Result> {
  const decode = async (copyPath: string): Promise<Result> => {
    const words = [
      ...["-nostdin", "-v", "error", "-protocol_whitelist", "file", "-format_whitelist", CONTAINERS],
      ...["-i", `file:${resolve(location)}`, "-map", "0:a:0"],
      ...(maxSamples ? ["-fs", String(FLOAT_BYTES * maxSamples + HEADER_ROOM_BYTES)] : []),
      ...["-map_metadata", "-1", "-c:a", "pcm_f32le", "-rf64", "auto", "-f", "wav", "-y", `file:${copyPath}`],
    ];
    const decoding = promisify(execFile)("ffmpeg", words);
    const { stderr, signal, failed } = await ifStopped(
      () => decoding.child.kill("SIGKILL"),
      () => decoding.catch((error) => ({ ...error, failed: true })),
    );
    // Some versions report a full disk and then exit as if all were well.
    if (signal === "SIGXFSZ" || /No space left|quota exceeded|File too large/.test(stderr))
      throw new EarfieldError(`${tmpdir()} has no room to decode ${path}. Point TMPDIR at a larger disk.`);
    if (failed) throw refusal;
    return use(copyPath);
  };
  return accessing("write", `a copy of ${path} in ${tmpdir()}`, () => withTemporaryPath(tmpdir(), decode));
}
