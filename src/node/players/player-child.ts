import { type ChildProcess, spawn } from "node:child_process";
import type { Writable } from "node:stream";
import { printable } from "../terminal/report.ts";

export const STALL_SECONDS = 10;
/** The time that a player has to end by itself, and then to obey a signal. */
const EXIT_MS = 1000;
const LAST_WORDS_CHARACTERS = 400;

/** A player's command line for one format. Plain data, so that it can be posted. */
export interface PlayerCommand {
  name: string;
  program: string;
  args: string[];
  /** What to do if the program is missing. */
  cure: string;
  /** Added to this process's environment. */
  env?: Record<string, string>;
}

/** In a group of its own, a program outlives Ctrl-C for long enough to play the fade. It ends with its pipe. */
export const OWN_GROUP = { detached: process.platform !== "win32", windowsHide: true };

/** Gives the end of what a program has said on stderr, as a sentence to append to a message. */
export function keepLastWords(child: ChildProcess): () => string {
  let lastWords = "";
  child.stderr?.setEncoding("utf8").on("data", (text: string) => {
    lastWords = (lastWords + text).slice(-LAST_WORDS_CHARACTERS);
  });
  // A child of its own may hold the stream open.
  child.on("exit", () => setTimeout(() => child.stderr?.destroy(), 200));
  return () => {
    const words = printable(lastWords.replace(/\s+/g, " ")).trim();
    return words && ` Its last words: ${words}`;
  };
}

export const whyNotRun = ({ code }: NodeJS.ErrnoException): string =>
  code === "ENOENT" ? "was not found" : `cannot be run (${code})`;

/** A player's program, from its start to the story of its end. */
export class PlayerChild {
  readonly stdin: Writable;
  /** Resolves when it has ended: with what went wrong, unless its end was expected. */
  readonly ended: Promise<string | undefined>;
  private readonly child: ChildProcess;
  private readonly lastWords: () => string;
  private fault: string | undefined;
  private isEndExpected = false;
  private isEnding = false;

  constructor(
    private readonly command: PlayerCommand,
    options: Partial<typeof OWN_GROUP> = {},
  ) {
    const { program, args, cure, env } = command;
    const child = spawn(program, args, {
      ...options,
      env: { ...process.env, ...env },
      stdio: ["pipe", "ignore", "pipe"],
    });
    this.child = child;
    this.stdin = child.stdin;
    this.lastWords = keepLastWords(child);
    child.on("error", (error) => {
      this.fault ??= `The player's program "${program}" ${whyNotRun(error)}. ${cure}.`;
    });
    this.ended = new Promise((resolve) => {
      child.on("close", (code, signal) => {
        if (!this.isEndExpected) this.fault ??= this.explain(`stopped (${signal ?? `exit code ${code}`})`);
        resolve(this.fault);
      });
    });
  }

  expectEnd(): void {
    this.isEndExpected = true;
  }

  /** Closes the pipe, and then insists. */
  end(): void {
    if (this.isEnding) return;
    this.isEnding = true;
    this.expectEnd();
    this.stdin.end();
    const timers = (["SIGINT", "SIGKILL"] as const).map((signal, step) =>
      setTimeout(() => this.child.kill(signal), (step + 1) * EXIT_MS),
    );
    this.ended.then(() => timers.forEach(clearTimeout));
  }

  endAsStalled(): void {
    this.fault ??= this.explain(`has taken no audio for ${STALL_SECONDS} seconds`);
    this.end();
  }

  private explain(event: string): string {
    const cure = "Check that the sound server is running and has enough channels, then play again.";
    return `The player ${this.command.name} ${event}. ${cure}${this.lastWords()}`;
  }
}
