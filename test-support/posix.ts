import { execFileSync } from "node:child_process";

/** Windows has no `sh`, no signals to catch, and no named pipes among its files. */
export const lacksPosix = process.platform === "win32";

/** The start of a folder's name that breaks careless quoting. Windows allows neither " nor \ in a name. */
export const AWKWARD_PREFIX = lacksPosix ? "earfield it's ü $x #" : `earfield "it's" ü $x \\n #`;

/** Node has no call for this. */
export function makeNamedPipe(path: string): void {
  execFileSync("mkfifo", [path]);
}
