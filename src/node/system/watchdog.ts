import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { extname } from "node:path";
import { fileURLToPath } from "node:url";

/** The compiler rewrites the ending of an import, but not of a URL. */
const ENTRY = fileURLToPath(new URL(`./watchdog-entry${extname(import.meta.url)}`, import.meta.url));
/** A shell does the waiting, in a megabyte. The pipe closes when this process dies. */
const SCRIPT = 'while read -r a b; do gain=$a device=$b; done; exec "$@" "$device" "$gain"';

export interface Watchdog {
  /** Names the device that should become the default, and the linear gain that it should take over. */
  remember(deviceName: string, gain: number): void;
  dismiss(): void;
}

/** Gives the user their sound back if this process is killed. */
export function startWatchdog(): Watchdog {
  const child = spawn("/bin/sh", ["-c", SCRIPT, "earfield-watchdog", process.execPath, ENTRY], {
    stdio: ["pipe", "ignore", "ignore"],
    // A signal to the whole process group must not take it too.
    detached: true,
  });
  // Without it, the next start still repairs.
  child.on("error", () => undefined).unref();
  (child.stdin as Socket).on("error", () => undefined).unref();
  return {
    remember: (deviceName, gain) => void child.stdin.write(`${gain} ${deviceName}\n`),
    dismiss: () => void child.kill(),
  };
}
