import { execFile } from "node:child_process";
import { tmpdir } from "node:os";
import { resolve } from "node:path";
import { EarfieldError } from "../errors.ts";
import { withTemporaryPath } from "./temporary-file.ts";

/** No playlists, which would have ffmpeg open other files. */
const CONTAINERS = "wav,w64,flac,mp3,ogg,aiff,caf,au,mov,matroska,aac,ac3,eac3,wv,ape,asf";

/** Lends a float32 WAV of the file's first sound, at its own rate and layout. Without ffmpeg, throws `refusal`. */
export function withDecodedCopy<Result>(
  path: string,
  refusal: EarfieldError,
  use: (copyPath: string) => Promise<Result>,
): Promise<Result> {
  return withTemporaryPath(tmpdir(), async (copyPath) => {
    const words = [
      ...["-nostdin", "-v", "error", "-protocol_whitelist", "file", "-format_whitelist", CONTAINERS],
      ...["-i", `file:${resolve(path)}`, "-map", "0:a:0"],
      ...["-c:a", "pcm_f32le", "-rf64", "auto", "-f", "wav", `file:${copyPath}`],
    ];
    await new Promise<void>((done, fail) => {
      execFile("ffmpeg", words, (error, _, complaints) => {
        if (!error) done();
        else if (!complaints.includes("No space left")) fail(refusal);
        else
          fail(
            new EarfieldError(`${tmpdir()} has no room to decode ${path}. Point TMPDIR at a larger disk.`),
          );
      });
    });
    return use(copyPath);
  });
}
