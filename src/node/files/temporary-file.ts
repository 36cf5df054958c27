import { randomBytes } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** One list for all, since a scene may hold more files than Node allows listeners. */
const pending = new Set<() => void>();

function abandonAll(): void {
  for (const abandon of [...pending].reverse()) abandon();
  pending.clear();
  listen("off");
}

function onSignal(signal: NodeJS.Signals): void {
  abandonAll();
  // Dying of the signal itself lets a calling script stop too.
  process.kill(process.pid, signal);
}

function listen(method: "on" | "off"): void {
  for (const signal of SIGNALS) process[method](signal, onSignal);
  process[method]("exit", abandonAll);
}

/** Calls `abandon` if the process is stopped during `work`. It must not wait for anything. */
export async function ifStopped<Result>(abandon: () => void, work: () => Promise<Result>): Promise<Result> {
  if (pending.size === 0) listen("on");
  pending.add(abandon);
  try {
    return await work();
  } finally {
    pending.delete(abandon);
    if (pending.size === 0) listen("off");
  }
}

/**
 * Lends a new, empty file in `folder`, and removes whatever is left there afterwards, even after Ctrl-C.
 * Open it with "r+": an open that can create might bring it back just after that.
 */
export function withTemporaryPath<Result>(
  folder: string,
  use: (path: string) => Promise<Result>,
  mode = 0o600,
): Promise<Result> {
  const path = join(folder, `.earfield-${randomBytes(6).toString("hex")}.tmp`);
  const remove = (): void => rmSync(path, { force: true });
  return ifStopped(remove, async () => {
    writeFileSync(path, "", { flag: "wx", mode });
    try {
      return await use(path);
    } finally {
      remove();
    }
  });
}
