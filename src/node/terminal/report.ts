import { EarfieldError } from "../../errors.ts";
import { clearProgress } from "./progress.ts";

const SYSTEM_FAULTS: Record<string, string> = {
  ENOENT: "there is no such file or folder. Check the path.",
  EISDIR: "it is a folder. Give the name of a file.",
  ENOTDIR: "part of the path is a file, not a folder. Check the path.",
  EACCES: "permission is denied. Change its permissions, or use another place.",
  EPERM: "the system does not permit it. Change its permissions, or use another place.",
  EROFS: "the disk is read-only. Use another place.",
  ENOSPC: "the disk is full. Free some space, or use another disk.",
  EDQUOT: "the disk quota is used up. Free some space, or use another disk.",
  EFBIG: "the file would be larger than this system allows. Use another disk.",
  ENAMETOOLONG: "the name is too long. Use a shorter one.",
  ELOOP: "its symbolic links go round in a loop. Check the path.",
  EPIPE: "the program that was reading it has stopped.",
};

const isSystemError = (error: unknown): error is NodeJS.ErrnoException =>
  error instanceof Error && "syscall" in error;

/** Runs a file operation. If it fails, the message names the path as the user gave it. */
export async function accessing<Result>(
  verb: "read" | "write",
  path: string,
  action: () => Promise<Result>,
): Promise<Result> {
  try {
    return await action();
  } catch (cause) {
    if (!isSystemError(cause)) throw cause;
    const missingFolder = verb === "write" && cause.code === "ENOENT";
    const fault = missingFolder
      ? "its folder does not exist. Create it first."
      : SYSTEM_FAULTS[cause.code ?? ""];
    throw new EarfieldError(`Cannot ${verb} ${path}: ${fault ?? cause.message}`, { cause });
  }
}

/** Text from a file must not steer the terminal. */
export const printable = (text: string): string => text.replace(/(?![\n\t])\p{Cc}/gu, "\ufffd");

/** A line on stderr that stays. */
export function reportLine(line: string): void {
  clearProgress();
  process.stderr.write(`${printable(line)}\n`);
}

export function reportWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) reportLine(`warning: ${warning}`);
}

/** Says how a file was understood, where it could have meant something else. */
export function reportNote(note: string | undefined): void {
  if (note) reportLine(`note: ${note}`);
}

/** Tells a person at a terminal. For a script, success is silent. */
export function reportWritten(path: string, contents: string): void {
  if (process.stderr.isTTY) reportLine(`Wrote ${path}: ${contents}.`);
}

/** Puts the path before the message of any fault that `work` finds in that file. */
export async function blaming<Result>(path: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    throw cause instanceof EarfieldError ? new EarfieldError(`${path}: ${cause.message}`, { cause }) : cause;
  }
}

/** Only a bug gets a stack. */
export function reportError(error: unknown): void {
  if (error instanceof EarfieldError || isSystemError(error)) reportLine(`error: ${error.message}`);
  else console.error(error);
}
