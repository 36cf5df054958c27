import { randomBytes } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Lends a fresh path in `folder`, and removes whatever is left there afterwards, even after Ctrl-C. */
export async function withTemporaryPath<Result>(
  folder: string,
  use: (path: string) => Promise<Result>,
): Promise<Result> {
  const path = join(folder, `.earfield-${randomBytes(6).toString("hex")}.tmp`);
  const cleanUp = (): void => {
    for (const signal of SIGNALS) process.off(signal, onSignal);
    process.off("exit", cleanUp);
    rmSync(path, { force: true });
  };
  // Dying of the signal itself lets a calling script stop too.
  const onSignal = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  process.on("exit", cleanUp);
  try {
    return await use(path);
  } finally {
    cleanUp();
  }
}
