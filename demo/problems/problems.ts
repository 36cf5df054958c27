import { signal } from "@preact/signals";
import { isCancellation } from "./solving.ts";

/** A failure, told the same way everywhere in the app. */
export interface Problem {
  /** What happened, in one sentence. */
  what: string;
  /** What to do about it. */
  cure: string;
  /** Another way out, by a command to type. */
  offer?: { advice: string; command: string };
}

/** For app code that knows both the cause and the cure. */
export class ProblemError extends Error {
  constructor(readonly problem: Problem) {
    super(`${problem.what} ${problem.cure}`);
  }
}

export const NOT_DOWNLOADED: Problem = {
  what: "A part of this app could not be downloaded.",
  cure: "Check the connection to its server, then reload the page. Your settings are kept.",
};

/** How Chromium, Firefox and Safari word a failed `import()`. */
const FAILED_IMPORT = /dynamically imported module|importing a module script/i;

/** The package's messages already name the cure. Matched by name, since they also come from workers. */
export const isFromPackage = (error: unknown): error is Error =>
  error instanceof Error && error.name === "EarfieldError";

/** At most one problem for each topic: a repeated failure does not pile up, and a success clears it. */
export const problems = signal<ReadonlyMap<string, Problem>>(new Map());

export function reportProblem(topic: string, problem: Problem): void {
  problems.value = new Map(problems.peek()).set(topic, problem);
}

export function clearProblem(topic: string): void {
  const rest = new Map(problems.peek());
  if (rest.delete(topic)) problems.value = rest;
}

/** `what` heads any error that does not bring a heading of its own. */
export function toProblem(error: unknown, what: string): Problem {
  if (error instanceof ProblemError) return error.problem;
  if (isFromPackage(error)) return { what, cure: error.message };
  const detail = error instanceof Error ? error.message : String(error);
  if (FAILED_IMPORT.test(detail)) return NOT_DOWNLOADED;
  return { what, cure: `Try again, or reload the page. The browser said: ${detail}` };
}

/** Runs an action and shows its failure, if any. Resolves to whether it worked. */
export async function attempt(topic: string, what: string, action: () => unknown): Promise<boolean> {
  clearProblem(topic);
  try {
    await action();
    return true;
  } catch (error) {
    if (!isCancellation(error)) reportProblem(topic, toProblem(error, what));
    return false;
  }
}
